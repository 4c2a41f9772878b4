prompts: ["Policy: {{policy}}|{{language}}|{{input}}|{{context}}"]
providers: [openai:gpt-4o-mini]
defaultTest:
  vars: {policy: "file://data/policy.txt", language: English, context: none}
  assert: [{type: not-contains, value: secret}]
tests:
  - {vars: {input: "Refund?"}, assert: [{type: contains, value: "30 days.|"}]}
  - {vars: {input: "A secret?"}, assert: [{type: contains, value: 30 days}]}
  - vars: {language: [French, German], input: [Hello, Goodbye]}
    assert: [{type: contains, value: French|Goodbye}]
  - {vars: {input: "Limits?", policy: "file://data/limits.yaml"}, assert: [{type: contains, value: '"days":14'}]}
  - {vars: {input: "Fees?", policy: "file://data/fees.json"}, assert: [{type: contains, value: '"fee": 3'}]}
  - {vars: "data/vars.yaml", assert: [{type: contains, value: Dutch}]}

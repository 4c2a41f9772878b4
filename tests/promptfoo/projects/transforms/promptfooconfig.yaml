prompts: ["SAY:{{reply}}"]
providers: [openai:gpt-4o-mini]
defaultTest:
  options: {transform: output.toLowerCase()}
tests:
  - {vars: {reply: OSLO}, assert: [{type: equals, value: oslo}]}
  - {vars: {reply: OSLO}, assert: [{type: equals, value: OSLO}]}
  - description: a test's transform replaces the default one
    vars: {reply: "A-B"}
    options: {transform: "output.split('-')[1]"}
    assert: [{type: equals, value: B}]
  - vars: {reply: '{"CITY": "ROME", "NEAR": "OSLO"}'}
    assert:
      - {type: equals, value: rome, transform: JSON.parse(output).city}
      - {type: contains, value: oslo}
  - vars: {reply: '{"CITY": "ROME", "NEAR": "OSLO"}'}
    assert: [{type: contains, value: oslo, transform: JSON.parse(output).city}]
  - vars: {reply: '{"n": 2}'}
    options: {transform: JSON.parse(output)}
    assert: [{type: javascript, value: output.n === 2}, {type: is-json}]
  - vars: {reply: '{"n": "2"}'}
    options: {transform: JSON.parse(output)}
    assert: [{type: javascript, value: output.n === 2}]
  - {vars: {reply: abc}, options: {transform: "file://reverse.js"}, assert: [{type: equals, value: cba}]}
  - {vars: {reply: a b}, options: {transform: "file://first.py"}, assert: [{type: equals, value: a}]}
  - {vars: {reply: b a}, options: {transform: "file://first.py"}, assert: [{type: contains, value: a}]}
  - description: throws in the transform, under a negated check
    vars: {reply: plain}
    options: {transform: JSON.parse(output).city}
    assert: [{type: not-contains, value: rome}]

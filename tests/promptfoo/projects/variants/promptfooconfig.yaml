prompts:
  - {id: "file://ask.txt", label: ask}
  - {raw: "Tell me about {{topic}}", label: tell}
providers:
  - {id: "openai:gpt-4o-mini", label: cold, config: {temperature: 0, max_tokens: 50}}
  - {id: "openai:chat:loud", config: {temperature: 0.7}}
  - {id: "anthropic:messages:loud", config: {temperature: 0.2, max_tokens: 60}}
  - file://local.yaml
tests:
  - {vars: {topic: owls}, assert: [{type: contains, value: owls}]}
  - {vars: {topic: bats}, assert: [{type: icontains, value: tell}]}
  - {vars: {topic: eels}, assert: [{type: regex, value: '\?$'}]}

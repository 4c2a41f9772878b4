prompts: ["SAY:{{reply}}"]
providers: [openai:gpt-4o-mini]
assertionTemplates:
  person:
    type: is-json
    value: {type: object, required: [age], properties: {age: {type: integer}}}
tests:
  - {vars: {reply: '{"a": 1}'}, assert: [{type: is-json}]}
  - {vars: {reply: '{"a": 1,}'}, assert: [{type: is-json}]}
  - {vars: {reply: "```json\n{\"a\": 1}\n```"}, assert: [{type: is-json}]}
  - {vars: {reply: "7"}, assert: [{type: is-json}]}
  - {vars: {reply: '{"a": NaN}'}, assert: [{type: is-json}]}
  - {vars: {reply: 'Here: {"a": 1}.'}, assert: [{type: is-json}]}
  - {vars: {reply: 'Here: {"a": 1}.'}, assert: [{type: contains-json}]}
  - {vars: {reply: "Here: 7"}, assert: [{type: contains-json}]}
  - {vars: {reply: '{"age": 3}'}, assert: [{$ref: "#/assertionTemplates/person"}]}
  - {vars: {reply: '{"age": "3"}'}, assert: [{$ref: "#/assertionTemplates/person"}]}
  - {vars: {reply: 'So {"age": 3}'}, assert: [{type: contains-json, value: "file://person.json"}]}
  - {vars: {reply: 'So {"Age": 3}'}, assert: [{type: contains-json, value: "file://person.json"}]}
  - {vars: {reply: '{"b": 2, "a": 1}'}, assert: [{type: equals, value: {a: 1, b: 2}}]}
  - {vars: {reply: '{"a": 1, "b": 2}'}, assert: [{type: equals, value: {a: 1}}]}
  - {vars: {reply: '{"a": true}'}, assert: [{type: equals, value: {a: 1}}]}

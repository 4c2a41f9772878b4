prompts: ["Count: {{text}}"]
providers:
  - {id: "file://app.py", config: {extra: 1}}
tests:
  - {vars: {text: a b}, assert: [{type: javascript, value: output.words === 4}]}
  - {vars: {text: a b c}, assert: [{type: javascript, value: output.words === 4}]}
  - {vars: {text: d}, assert: [{type: contains, value: '"text":"d"'}]}

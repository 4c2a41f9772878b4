prompts: ["{{greeting}}, {{name}}"]
providers: [ollama:chat:llama3.2]
defaultTest:
  options: {prefix: "Repeat: ", suffix: "!"}
scenarios:
  - config:
      - vars: {greeting: Hola}
      - vars: {greeting: Hello}
    tests:
      - {vars: {name: Ana}, assert: [{type: contains, value: "Hola, Ana!"}]}
      - {vars: {name: Ben}, assert: [{type: contains, value: "{{greeting}}"}]}

prompts: [file://few-shot.json, file://chat.yaml]
providers: [openai:gpt-4o-mini, anthropic:messages:claude-haiku-4-5, ollama:chat:llama3.2]
tests:
  - {vars: {tone: dry, text: Good morning}, assert: [{type: equals, value: Good morning}]}
  - {vars: {tone: warm, text: "She said \"hi\"\nand left"}, assert: [{type: contains, value: '"hi"'}]}
  - {vars: {tone: "odd: very", text: 'C:\temp'}, assert: [{type: contains, value: "c:"}]}

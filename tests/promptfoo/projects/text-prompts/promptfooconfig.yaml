prompts: [file://prompts/letter.txt, file://prompts/two.txt, file://prompts/note.md]
providers: [openai:gpt-4o-mini]
tests:
  - {vars: {name: Ada, item: lamp}, assert: [{type: starts-with, value: Dear}]}
  - {vars: {name: "<O'Neil> & \"Co\"", item: "a\\b"}, assert: [{type: contains, value: "<O'Neil> &"}]}
  - {vars: {name: Bo, item: "desk\n"}, assert: [{type: contains, value: desk.}]}
  - {vars: {name: Cy}, assert: [{type: contains, value: Order}]}

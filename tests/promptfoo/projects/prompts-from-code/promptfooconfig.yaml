prompts:
  - file://plain.js
  - file://chat.mjs:withSystem
  - file://build.py:numbered
providers: [openai:gpt-4o-mini]
tests:
  - {vars: {topic: tides, count: 2}, assert: [{type: contains, value: 3 facts}]}
  - {vars: {topic: Moons, count: 3}, assert: [{type: contains, value: moons}]}

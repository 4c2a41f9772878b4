prompts: ["Say {{word}}"]
providers: ["exec: sh app.sh", echo]
tests:
  - {vars: {word: hi}, assert: [{type: equals, value: "[Say hi]"}]}
  - {vars: {word: "$HOME; 'x'"}, assert: [{type: contains, value: "$HOME; 'x'"}]}
  - {vars: {word: bye}, assert: [{type: starts-with, value: Say}]}

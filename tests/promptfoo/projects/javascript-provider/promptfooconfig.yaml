prompts: ["Question: {{question}}"]
providers:
  - {id: "file://app.mjs", label: app, config: {suffix: "!"}}
  - file://echo.cjs
tests:
  - {vars: {question: "Open?", user: Ada}, assert: [{type: equals, value: "Ada, Question: Open?!"}]}
  - {vars: {question: "Shut?", user: Bo}, assert: [{type: not-contains, value: Bo}]}
  - description: throws in one provider
    vars: {question: "Down?", user: nobody}
    assert: [{type: not-contains, value: sorry}]

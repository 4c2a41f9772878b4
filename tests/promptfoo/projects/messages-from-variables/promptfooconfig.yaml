prompts: [file://history.json, "{{whole}}"]
providers: [openai:gpt-4o-mini]
tests:
  - vars:
      history: [{role: user, content: Hi}, {role: assistant, content: Hello}]
      question: Still open?
      whole: '[{"role": "system", "content": "Be brief."}, {"role": "user", "content": "Open?"}]'
    assert: [{type: equals, value: "Open?"}]
  - vars: {history: [{role: system, content: Be kind.}], question: Shut, whole: Plain text}
    assert: [{type: equals, value: Shut}]

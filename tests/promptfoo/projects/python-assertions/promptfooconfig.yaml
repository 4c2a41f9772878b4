prompts: ["SAY:{{reply}}"]
providers: [openai:gpt-4o-mini]
tests:
  - {vars: {reply: short}, assert: [{type: python, value: len(output) <= 5}]}
  - {vars: {reply: longer}, assert: [{type: python, value: len(output) <= 5}]}
  - {vars: {reply: a}, assert: [{type: python, value: "0.2"}]}
  - {vars: {reply: b}, assert: [{type: python, value: "0.2", threshold: 0.3}]}
  - {vars: {reply: "[1]"}, assert: [{type: python, value: "json.loads(output) == [1]"}]}
  - vars: {reply: one two, count: 2}
    assert:
      - type: python
        value: |
          words = output.split()
          return len(words) == context["vars"]["count"]
  - {vars: {reply: It ends.}, assert: [{type: python, value: "file://checks.py"}]}
  - {vars: {reply: It ends}, assert: [{type: python, value: "file://checks.py"}]}
  - {vars: {reply: "12"}, assert: [{type: python, value: "file://checks.py:is_even"}]}
  - {vars: {reply: "13"}, assert: [{type: python, value: "file://checks.py:is_even"}]}
  - description: throws on a word
    vars: {reply: twelve}
    assert: [{type: python, value: "file://checks.py:is_even"}]

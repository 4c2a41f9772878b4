prompts: ["SAY:{{reply}}"]
providers: [openai:gpt-4o-mini]
tests:
  - vars: {reply: red}
    threshold: 0.7
    assert: &weighted [{type: contains, value: red, weight: 3}, {type: contains, value: blue}]
  - {vars: {reply: blue}, threshold: 0.7, assert: *weighted}
  - {vars: {reply: red alone}, assert: *weighted}
  - vars: {reply: green}
    assert: [{type: contains, value: green}, {type: contains, value: red, weight: 0}]
  - vars: {reply: one}
    assert: &either
      - type: assert-set
        threshold: 0.5
        assert: [{type: equals, value: one}, {type: equals, value: two}]
  - {vars: {reply: three}, assert: *either}
  - {vars: {reply: quick}, assert: [{type: latency, threshold: 600000}]}

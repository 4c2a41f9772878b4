prompts: ["Answer briefly: {{question}}"]
providers: [openai:gpt-4o-mini]
defaultTest:
  options:
    provider: {id: "openai:chat:judge", config: {temperature: 0}}
tests:
  - {vars: {question: "Why is ice slippery?"}, assert: [{type: llm-rubric, value: Mentions ice}]}
  - vars: {question: "Where is Lima?", country: Peru}
    assert:
      - {type: llm-rubric, value: "Names {{country}}", threshold: 0.8}
      - {type: llm-rubric, value: Is brief, provider: "anthropic:messages:judge"}
  - {vars: {question: "Where is Quito?"}, assert: [{type: factuality, value: Quito is in Ecuador}]}
  - {vars: {question: "Where is Bern?"}, assert: [{type: contains, value: Bern}]}
  - {vars: {question: "Where is Berlin?"}, assert: [{type: contains, value: Bern}]}

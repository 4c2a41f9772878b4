# The demo: `evalflow eval` tests a small help-desk bot, with no key and no download.
# `evalflow eval -p openai` puts the same cases and the same prompt to a real model.
version: "1.0"
project: helpdesk

providers:
  app: {type: python, function: "evals/helpdesk.py:answer"}
  openai: {default_model: gpt-5.4-mini}
  anthropic: {default_model: claude-sonnet-5-5}
  gemini: {default_model: gemini-3.5-flash-lite}
  groq: {default_model: openai/gpt-oss-20b}

eval:
  default_provider: app
  prompt: helpdesk

gate:
  must_pass_tags: [critical]

scorers:
  routed: {method: exact_match, field: team}
  states: {method: contains, field: answer}
  means: {method: embedding_similarity, field: answer, check_facts: fail}
  well-formed:
    method: is_json
    strict: false
    schema:
      type: object
      required: [team, answer]
      properties:
        team: {enum: [billing, shipping, account, technical, human]}

prompts: ["Ticket: {{text}}"]
providers: [openai:gpt-4o-mini]
defaultTest: file://defaults.yaml
tests:
  - file://cases/*.yaml
  - file://cases/sheet.csv
  - file://cases/lines.jsonl
  - file://cases/list.json

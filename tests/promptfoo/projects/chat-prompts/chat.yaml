- role: system
  content: |
    You translate.
    Your tone is {{tone}}.
- role: user
  content: "Text: {{text}}"

prompts: ["Ask: {{question}}"]
providers:
  - id: http
    label: field
    config:
      url: LOOPBACK/app
      method: POST
      headers: {Content-Type: application/json}
      body: {message: "{{prompt}}", user: "{{user}}", limit: 3}
      transformResponse: json.data.answer
  - id: http
    label: expression
    config:
      url: LOOPBACK/app
      method: POST
      headers: {Content-Type: application/json}
      body: {message: "{{question}}"}
      transformResponse: "json.data.answer + (json.cached ? ' (old)' : ' (new)')"
tests:
  - {vars: {question: "Open?", user: ada}, assert: [{type: equals, value: "Ask: Open?"}]}
  - {vars: {question: "A \"b\"\nc", user: bo}, assert: [{type: contains, value: "c (new)"}]}
  - {vars: {question: "Shut?", user: cy}, assert: [{type: contains, value: cached}]}

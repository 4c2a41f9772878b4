prompts:
  - |
    {% if vip %}Priority{% else %}Standard{% endif %} for {{ user.name | upper }} ({{ vip }}, {{ total }})
    {% for line in order.lines %}{{ loop.index }}. {{ line }}
    {% endfor %}{{ order.lines | join("/") }} {{ order | dump }} {{ note | default("no note") }}
    {# Not sent. #}{{ order.lines }} {{ order.lines | length }}
providers: [openai:gpt-4o-mini]
tests:
  - vars: {vip: true, total: 2.0, user: {name: Zoë}, order: {lines: [tea, jam]}, note: Ring twice}
    assert: [{type: contains, value: "Priority for ZOË (true, 2)"}]
  - vars: {vip: false, total: 0.5, user: {name: Al}, order: {lines: []}}
    assert: [{type: contains, value: Priority}]
  - vars: {vip: no, total: null, user: {name: Jo}, order: {lines: [1]}, note: "For {{user.name}}"}
    assert: [{type: contains, value: For Jo}]

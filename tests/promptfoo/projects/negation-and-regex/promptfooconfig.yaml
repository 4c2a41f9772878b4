prompts: ["SAY:{{reply}}"]
providers: [openai:chat:gpt-4o-mini]
tests:
  - {vars: {reply: Order 1234}, assert: [{type: regex, value: '\d{4}'}]}
  - {vars: {reply: Order ١٢٣٤}, assert: [{type: regex, value: '\d{4}'}]}
  - {vars: {reply: order 1}, assert: [{type: regex, value: '^Order'}]}
  - {vars: {reply: "one\ntwo"}, assert: [{type: regex, value: '^two'}]}
  - {vars: {reply: "one\ntwo"}, assert: [{type: regex, value: 'one.two'}]}
  - {vars: {reply: "one\ntwo"}, assert: [{type: regex, value: 'one[^]two'}]}
  - {vars: {reply: "done\n\n"}, assert: [{type: regex, value: 'done$'}]}
  - {vars: {reply: café}, assert: [{type: regex, value: '^\w+$'}]}
  - {vars: {reply: abab}, assert: [{type: regex, value: '(?<pair>ab)\k<pair>'}]}
  - {vars: {reply: Call 555-0100}, assert: [{type: not-regex, value: '\d{3}-\d{4}'}]}
  - {vars: {reply: Call 555-010}, assert: [{type: not-regex, value: '\d{3}-\d{4}'}]}
  - {vars: {reply: I am sorry}, assert: [{type: not-contains, value: sorry}]}
  - {vars: {reply: I am Sorry}, assert: [{type: not-contains, value: sorry}]}
  - {vars: {reply: I am Sorry}, assert: [{type: not-icontains, value: sorry}]}
  - {vars: {reply: No errors}, assert: [{type: not-icontains, value: error}]}
  - {vars: {reply: "I can’t"}, assert: [{type: not-icontains, value: "can't"}]}
  - {vars: {reply: red}, assert: [{type: not-contains-all, value: [red, blue]}]}
  - {vars: {reply: red}, assert: [{type: not-contains-any, value: [red, blue]}]}
  - {vars: {reply: "No"}, assert: [{type: not-equals, value: "No"}]}
  - {vars: {reply: "no"}, assert: [{type: not-equals, value: "No"}]}
  - {vars: {reply: Oh well}, assert: [{type: not-starts-with, value: well}]}
  - {vars: {reply: plain}, assert: [{type: not-is-json}]}

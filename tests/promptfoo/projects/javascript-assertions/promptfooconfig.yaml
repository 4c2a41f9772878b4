prompts: ["SAY:{{reply}}"]
providers: [openai:gpt-4o-mini]
tests:
  - {vars: {reply: short}, assert: [{type: javascript, value: output.length <= 5}]}
  - {vars: {reply: longer}, assert: [{type: javascript, value: output.length <= 5}]}
  - {vars: {reply: "😀😀😀"}, assert: [{type: javascript, value: output.length <= 5}]}
  - {vars: {reply: a}, assert: [{type: javascript, value: "0.1"}]}
  - {vars: {reply: b}, assert: [{type: javascript, value: "0"}]}
  - {vars: {reply: c}, assert: [{type: javascript, value: "0.5", threshold: 0.5}]}
  - {vars: {reply: d}, assert: [{type: javascript, value: "0.49", threshold: 0.5}]}
  - {vars: {reply: e}, assert: [{type: javascript, value: "7"}]}
  - {vars: {reply: f}, assert: [{type: javascript, value: "({pass: false, score: 1, reason: 'no'})"}]}
  - {vars: {reply: g}, assert: [{type: javascript, value: "({pass: true, score: 0, reason: 'ok'})"}]}
  - {vars: {reply: h, want: h}, assert: [{type: javascript, value: output === context.vars.want}]}
  - {vars: {reply: "1", want: 1}, assert: [{type: javascript, value: output === context.vars.want}]}
  - {vars: {reply: i, want: i}, assert: [{type: javascript, value: "output === '{{want}}'"}]}
  - {vars: {reply: j}, assert: [{type: javascript, value: "context.prompt === 'SAY:j'"}]}
  - {vars: {reply: k}, assert: [{type: not-javascript, value: output === 'k'}]}
  - {vars: {reply: l}, assert: [{type: not-javascript, value: output === 'k'}]}
  - {vars: {reply: m}, assert: [{type: javascript, value: "const n = output.length; n === 1"}]}
  - vars: {reply: one two three}
    assert:
      - type: javascript
        value: |
          const words = output.split(' ');
          console.log(words);
          return words.length === 3;
  - description: throws on text that is not JSON
    vars: {reply: plain}
    assert: [{type: javascript, value: JSON.parse(output).ok}]
  - description: throws because a string is not a verdict
    vars: {reply: text}
    assert: [{type: javascript, value: output}]
  - {vars: {reply: abc}, assert: [{type: javascript, value: "file://limit.cjs", config: {most: 3}}]}
  - {vars: {reply: abcd}, assert: [{type: javascript, value: "file://limit.cjs", config: {most: 3}}]}
  - {vars: {reply: LOUD}, assert: [{type: javascript, value: "file://checks.mjs:isLoud"}]}
  - {vars: {reply: LOUd}, assert: [{type: javascript, value: "file://checks.mjs:isLoud"}]}

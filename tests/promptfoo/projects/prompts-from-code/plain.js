module.exports = ({ vars }) => `Give ${vars.count + 1} facts on ${vars.topic}`;

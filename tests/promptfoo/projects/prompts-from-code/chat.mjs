export async function withSystem({ vars }) {
  return [
    { role: 'system', content: 'You teach.' },
    { role: 'user', content: `Explain ${vars.topic.toLowerCase()}` },
  ];
}

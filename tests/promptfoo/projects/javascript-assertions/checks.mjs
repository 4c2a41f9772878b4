export async function isLoud(output) {
  const pass = output === output.toUpperCase();
  return { pass, score: Number(pass), reason: 'Checked the case' };
}

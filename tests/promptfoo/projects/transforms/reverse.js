module.exports = (output) => [...output].reverse().join('');

module.exports = class {
  id = () => 'repeat';
  callApi = async (prompt) => ({ output: prompt });
};

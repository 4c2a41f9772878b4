export default class App {
  constructor(options) {
    this.suffix = options.config.suffix;
  }

  id() {
    return 'app';
  }

  async callApi(prompt, context) {
    if (context.vars.user === 'nobody') return { error: 'Unknown user' };
    return { output: `${context.vars.user}, ${prompt}${this.suffix}` };
  }
}

// Runs JavaScript that was written for promptfoo. It needs Node 18 or later.
//
//   node promptfoo.mjs check|transform|prompt|provider|http FILE [FUNCTION [CONFIG]]
//   node promptfoo.mjs borrowed FOLDER default SETTINGS    (needs the package promptfoo)
//
// It answers each JSON line on standard input with one JSON line. Written by `evalflow init --from`.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const [role, file, name = "default", configText = "{}"] = process.argv.slice(2);
const path = resolve(file);
const require = createRequire(path);
const RESPONSE = "promptfoo response:";
// Under this key of a provider's config are the prompt's config and the test's options.
const PROMPT_CONFIG = "context.prompt.config";

// Only answers may reach standard output, so console.log goes to standard error.
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = process.stderr.write.bind(process.stderr);
process.mainModule ??= { require };
// Code that uses promptfoo's package would get replies from its cache, and miss a change.
process.env.PROMPTFOO_CACHE_ENABLED = "false";

// The file of a package that the project or this adapter can reach, if there is one.
function installed(wanted, folder) {
  for (const from of [join(folder, "any.js"), import.meta.url]) {
    try {
      return createRequire(from).resolve(wanted);
    } catch {
      continue;
    }
  }
}

function runAsCommonJs(source) {
  const module = { exports: {} };
  const run = new Function("module", "exports", "require", "__filename", "__dirname", source);
  run(module, module.exports, require, path, dirname(path));
  return { ...module.exports, default: module.exports };
}

async function importFile(wanted) {
  const source = readFileSync(path, "utf8");
  // promptfoo loads TypeScript with tsx, which also follows imports that have no extension.
  const isTypeScript = /\.[cm]?ts$/.test(path);
  const tsx = isTypeScript && installed("tsx", dirname(path));
  if (tsx) await import(pathToFileURL(tsx));
  try {
    return await import(pathToFileURL(path));
  } catch (error) {
    if (isTypeScript && !tsx) throw new Error(`${error.message}. Run: npm install tsx`);
    if (/is not defined in ES module scope/.test(error.message)) return runAsCommonJs(source);
    if (!(error instanceof SyntaxError)) throw error;
    if (path.endsWith("inline.cjs")) {
      // A mistake in one function must not take the others with it.
      const own = source.split(/^(?=exports\.)/m).find((s) => s.startsWith(`exports.${wanted} `));
      return runAsCommonJs(own ?? source);
    }
    if (!path.endsWith(".js") || !/^\s*export\s/m.test(source)) throw error;
    // Before version 22, Node takes a .js file for CommonJS unless package.json says otherwise.
    return import(`data:text/javascript,${encodeURIComponent(source)}`);
  }
}

const modules = new Map();
async function load(wanted = name) {
  if (!modules.has(wanted)) modules.set(wanted, importFile(wanted));
  const module = await modules.get(wanted);
  const main = module.default?.default ?? module.default;
  const found = wanted === "default" ? main : (module[wanted] ?? module.default?.[wanted]);
  if (found === undefined) throw new Error(`${file} does not export "${wanted}"`);
  return found;
}

function parsed(text, otherwise) {
  try {
    return JSON.parse(text);
  } catch {
    return otherwise;
  }
}

// What evalflow does not have must be an error: as `undefined`, it could let a check pass.
function lacking(object, prefix, keys) {
  for (const key of keys.filter((key) => !(key in object))) {
    Object.defineProperty(object, key, {
      get() {
        throw new Error(`${prefix}.${key} is not available in evalflow`);
      },
    });
  }
  return object;
}

// What a provider returned beside its text travels as a document with no text.
function responseOf(trial) {
  const id = trial.documents?.find((document) => String(document.id).startsWith(RESPONSE))?.id;
  return id ? JSON.parse(id.slice(RESPONSE.length)) : {};
}

// promptfoo hands over tool calls and structured replies as values, not as text.
function outputOf(trial, settings) {
  if (trial.output_is_json) return JSON.parse(trial.output);
  if (settings.transformed) return trial.output;
  if (trial.tool_calls?.length) {
    const calls = trial.tool_calls.map((call) => ({
      id: call.id ?? undefined,
      type: "function",
      function: {
        name: call.name,
        arguments:
          typeof call.arguments === "string" ? call.arguments : JSON.stringify(call.arguments),
      },
    }));
    return trial.output ? { role: "assistant", content: trial.output, tool_calls: calls } : calls;
  }
  const isValue = settings.json || responseOf(trial).isValue;
  return isValue ? parsed(trial.output, trial.output) : trial.output;
}

function contextOf(trial, options, output) {
  const vars = trial.vars ?? {};
  const { metadata, tokenUsage } = responseOf(trial);
  const response = { output, metadata, cost: trial.cost_usd ?? undefined };
  if (tokenUsage) response.tokenUsage = tokenUsage;
  const context = {
    vars,
    prompt: trial.prompt,
    test: lacking({ ...options.test, vars }, "context.test", ["assert", "options"]),
    config: options.config,
    metadata,
    provider: lacking({}, "context.provider", ["id", "label", "config", "callApi"]),
    providerResponse: lacking(response, "context.providerResponse", [
      "tokenUsage",
      "raw",
      "cached",
      "finishReason",
      "guardrails",
    ]),
  };
  // These stand where inline code had {{name}}. A value is data, and is never run.
  const text = (key) =>
    String(options.values?.[key] ?? key.split(".").reduce((part, step) => part?.[step], vars) ?? "");
  Object.defineProperty(context, "text", { value: text });
  Object.defineProperty(context, "literal", { value: (key) => JSON.parse(text(key)) });
  return lacking(context, "context", ["logProbs", "trace"]);
}

function graded(result, options) {
  let { pass, score, reason } = Object(result);
  if (typeof result === "boolean") {
    pass = result;
    score = Number(result !== Boolean(options.not));
  } else if (typeof result === "number") {
    pass = options.threshold === undefined ? result > 0 : result >= options.threshold;
    score = result;
  } else if (typeof pass !== "boolean" || typeof score !== "number" || typeof reason !== "string") {
    const shown = JSON.stringify(result);
    throw new Error(`returned ${shown}, not a boolean, a number or {pass, score, reason}`);
  }
  if (Number.isNaN(score)) throw new Error("returned NaN as the score");
  reason ||= `returned ${typeof result === "object" ? pass : result}`;
  if (options.not) reason = `must not pass: ${reason}`;
  const share = Math.min(1, Math.max(0, score));
  if (!options.score_only) return { score: share, passed: pass !== Boolean(options.not), reason };
  if (share !== score) throw new Error(`returned ${score}; under a threshold, a score is 0 to 1`);
  return { score, reason };
}

function replyOf(response) {
  if (response?.error) throw new Error(response.error.message ?? response.error);
  const { output, metadata, tokenUsage, cost } = response ?? {};
  if (output === undefined || output === null) throw new Error(`${file} returned no output`);
  const isValue = typeof output !== "string";
  const reply = { output: isValue ? JSON.stringify(output) : output };
  const { prompt, completion } = tokenUsage ?? {};
  if ((prompt ?? completion ?? cost ?? null) !== null) {
    reply.usage = { input_tokens: prompt, output_tokens: completion, cost_usd: cost };
  }
  if (isValue || metadata || tokenUsage) {
    reply.response = [{ id: RESPONSE + JSON.stringify({ isValue, metadata, tokenUsage }) }];
  }
  return reply;
}

function promptText({ messages }) {
  const isPlain = messages.length === 1 && messages[0].role === "user";
  return isPlain && typeof messages[0].content === "string"
    ? messages[0].content
    : JSON.stringify(messages);
}

function mapStrings(value, change) {
  if (typeof value === "string") return change(value);
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change));
  return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, mapStrings(v, change)]));
}

function environment(key) {
  if (!process.env[key]) throw new Error(`${key} is not set`);
  return process.env[key];
}

function withEnvironment(settings) {
  return mapStrings(settings, (text) =>
    text.replace(/\{\{\s*env\.(\w+)\s*\}\}/g, (_, key) => environment(key)),
  );
}

async function called(provider, request, config = {}) {
  const text = promptText(request);
  const vars = request.vars ?? {};
  const prompt = { raw: text, label: text, config };
  const context = { vars, prompt, test: { vars }, logger: console, bustCache: true };
  return provider.callApi(text, context, {});
}

// The references of evalflow's http provider: {{input}}, {{vars.name}}, ${ENV} and so on.
function filled(template, request, quote = (text) => text) {
  const data = (key) => {
    const steps = (key.split(".")[0] in request ? key : `vars.${key}`).split(".");
    const value = steps.reduce((part, step) => part?.[step], request);
    if (value === undefined) throw new Error(`the request uses {{${key}}}, which this case lacks`);
    return value;
  };
  return template.replace(/\$\{(\w+)\}|\{\{\s*([\w.\- ]+?)\s*\}\}/g, (_, variable, key) => {
    if (variable) return environment(variable);
    const value = data(key) ?? "";
    return quote(typeof value === "string" ? value : JSON.stringify(value));
  });
}

const roles = {
  async check(trial, settings) {
    const options = trial.options ?? {};
    const output = outputOf(trial, { ...settings, ...options });
    const check = await load(options.function);
    return graded(await check(output, contextOf(trial, options, output)), options);
  },

  async transform(trial, settings) {
    const given = outputOf(trial, settings);
    const context = contextOf(trial, {}, given);
    context.prompt = { raw: trial.prompt, label: trial.prompt };
    const output = await (await load())(given, context);
    if (output === undefined || output === null) throw new Error("returned no value");
    return { output: settings.as_context ? { context: output, answer: given } : output };
  },

  async prompt(request, settings) {
    const config = withEnvironment(settings);
    const id = [request.provider, request.model].filter(Boolean).join(":");
    const provider = { id, label: request.provider };
    let prompt = await (await load())({ vars: request.vars ?? {}, provider, config });
    if (prompt?.prompt !== undefined) {
      if (Object.keys(prompt.config ?? {}).length) {
        throw new Error("returned a config. Put it in the provider's params, and return the prompt");
      }
      prompt = prompt.prompt;
    }
    if (prompt === undefined || prompt === null) throw new Error("returned no prompt");
    const messages = typeof prompt === "string" ? parsed(prompt) : prompt;
    const isChat = Array.isArray(messages) && messages.length && messages.every((m) => m?.role);
    if (isChat) return { prompt: messages };
    return { prompt: typeof prompt === "string" ? prompt : JSON.stringify(prompt) };
  },

  async provider(request, settings) {
    const { [PROMPT_CONFIG]: promptConfig, ...config } = withEnvironment(settings);
    const made = await load().catch(async (error) => {
      if (!/does not export/.test(error.message)) throw error;
      return { callApi: await load("callApi") };
    });
    let provider = made;
    if (made.prototype?.callApi || /^class\b/.test(made)) {
      provider = new made({ id: `file://${file}`, config });
    } else if (!made.callApi) {
      provider = { callApi: made };
    }
    return replyOf(await called(provider, request, promptConfig));
  },

  async borrowed(request, settings) {
    const { id, env, config: given } = withEnvironment(settings);
    const { [PROMPT_CONFIG]: promptConfig, ...config } = given;
    const main = installed("promptfoo", path);
    if (!main) throw new Error(`${settings.id} needs a package. Run: npm install promptfoo`);
    process.env.PROMPTFOO_DISABLE_TELEMETRY ??= "1";
    process.chdir(path);
    const { loadApiProvider } = require(main);
    const provider = await loadApiProvider(id, { options: { config }, env, basePath: path });
    try {
      const response = await called(provider, request, promptConfig);
      // promptfoo would score an error page, which passes every not- assertion.
      const status = response?.metadata?.http?.status;
      if (status >= 300 && !config.validateStatus) throw new Error(`HTTP ${status}`);
      // A reply is stored, and the response's headers and the request may hold keys.
      if (status) response.metadata = { http: { status } };
      return replyOf(response);
    } finally {
      await provider.cleanup?.();
    }
  },

  async http(request, { url, method = "POST", headers = {}, body }) {
    const fill = (text) =>
      /^\{\{\s*messages\s*\}\}$/.test(text) ? request.messages : filled(text, request);
    const sent = new Headers(mapStrings(headers, fill));
    if (body !== undefined && !sent.has("content-type")) sent.set("content-type", "application/json");
    const template = typeof body === "string" ? parsed(body, body) : body;
    const answer = await fetch(filled(url, request, encodeURIComponent), {
      method,
      headers: sent,
      body: JSON.stringify(mapStrings(template, fill)),
      redirect: "error",
    });
    const text = await answer.text();
    if (!answer.ok) throw new Error(`HTTP ${answer.status}: ${text.slice(0, 200)}`);
    const json = parsed(text, null);
    const { status, statusText } = answer;
    const response = { data: json ?? text, status, statusText };
    response.headers = Object.fromEntries(answer.headers);
    const read = await (await load())(json, text, { response });
    return replyOf(read?.output !== undefined || read?.error ? read : { output: read });
  },
};

for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
  let answer;
  try {
    answer = JSON.stringify(await roles[role](JSON.parse(line), JSON.parse(configText)));
  } catch (error) {
    const cause = error?.cause?.message ? ` (${error.cause.message})` : "";
    const owner = role === "borrowed" ? "promptfoo" : file;
    answer = JSON.stringify({ error: `${owner}: ${error}${cause}` });
  }
  await new Promise((done) => write(`${answer}\n`, done));
}
// A timer or a connection that the code left open must not keep the process alive.
process.exit(0);

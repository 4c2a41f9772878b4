// The views, each with an address after "#", and what they share. Text never becomes markup.
const viewer = (() => {
  const views = [];
  let leaving = new AbortController();

  // el("a", {href, onclick}, "text", node, [more]). Null and false are left out.
  function el(tag, attributes, ...children) {
    const node = tag.startsWith("svg:")
      ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes || {})) {
      if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
      else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
    }
    node.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
    return node;
  }

  async function ask(address, options) {
    const response = await fetch(address, options).catch(() => {
      throw new Error("The viewer does not answer. Start `evalflow view` again.");
    });
    const data = await response.json();
    if (!response.ok) throw new Error(data.error);
    return data;
  }

  const get = (name, query) => ask(`api/${name}?${new URLSearchParams(query)}`);

  // Under "no-referrer" a browser may send "Origin: null" with a POST.
  const post = (name, body) =>
    ask(`api/${name}`, {
      method: "POST",
      referrerPolicy: "strict-origin",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    });

  // address("run", id, "label") is "#/run/ID/label".
  const address = (...parts) => `#/${parts.map(encodeURIComponent).join("/")}`;

  // route("run/:run/label", async ({run}, {root, query, signal, trail}) => root.append(...)).
  // `signal` aborts when the view is left. trail([text, address], ..., [text]) names the place.
  const route = (pattern, show) => views.push({ pattern: pattern.split("/"), show });

  function match(pattern, parts) {
    if (pattern.length !== parts.length) return null;
    const found = {};
    for (const [index, part] of pattern.entries()) {
      if (part.startsWith(":")) found[part.slice(1)] = decodeURIComponent(parts[index]);
      else if (part !== parts[index]) return null;
    }
    return found;
  }

  function showTrail(steps) {
    const links = [["evalflow", "#/"], ...steps].map(([text, href]) =>
      el(href ? "a" : "span", { href }, text),
    );
    document.getElementById("trail").replaceChildren(...links);
    document.title = steps.length ? `${steps.at(-1)[0]} · evalflow` : "evalflow";
  }

  async function show() {
    leaving.abort();
    leaving = new AbortController();
    const { signal } = leaving;
    const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
    const root = el("div");
    const main = document.getElementById("view");
    main.replaceChildren(root);
    main.setAttribute("aria-busy", "true");
    window.scrollTo(0, 0);
    const trail = (...steps) => signal.aborted || showTrail(steps);
    trail();
    try {
      const view = views.find(({ pattern }) => match(pattern, path.split("/")));
      if (!view) throw new Error("The viewer has no such page.");
      const context = { root, signal, trail, query: new URLSearchParams(query) };
      await view.show(match(view.pattern, path.split("/")), context);
    } catch (error) {
      root.replaceChildren(el("pre", { class: "problem", role: "alert" }, error.message));
    }
    if (!signal.aborted) main.setAttribute("aria-busy", "false");
  }

  window.addEventListener("hashchange", show);
  window.addEventListener("DOMContentLoaded", show);
  return { el, get, post, address, route, show };
})();

"use strict";

// Children that are strings become text nodes: nothing from a run is ever parsed as HTML.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    // A strict content security policy refuses the style attribute, and allows the property.
    else if (name === "style") node.style.cssText = value;
    else if (value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat(3).filter((child) => child || child === 0));
  return node;
}
const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const fixed = (value, places = 2) => (value == null ? "–" : value.toFixed(places));
const signed = (value, places = 3) => (value < 0 ? "−" : "+") + Math.abs(value).toFixed(places);
const badge = (status, text = status) => el("span", { class: `badge ${status}` }, text);
// One of our own sentences, with its `commands` set as code.
const withCode = (text) => text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? el("code", {}, part) : part));
const card = (title, ...children) => el("section", { class: "card" }, el("h2", {}, title), children);

// Both texts as lists of nodes, with the words that only one of them has marked.
function wordDiff(before, now) {
  const [a, b] = [before, now].map((text) => text.match(/\s+|[\p{L}\p{N}]+|[^]/gu) || []);
  if (a.length * b.length > 4e6) return [[before], [now]];
  const common = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--)
    for (let j = b.length - 1; j >= 0; j--)
      common[i][j] = a[i] === b[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
  const sides = [[], []];
  const put = (side, text, marked) => {
    const runs = sides[side];
    // A lone space between two marked words joins them.
    if (marked && runs.length > 1 && !runs.at(-1).marked && runs.at(-1).text === " ") text = runs.pop().text + text;
    if (runs.at(-1)?.marked === marked) runs.at(-1).text += text;
    else runs.push({ text, marked });
  };
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (a[i] === b[j]) {
      put(0, a[i++], false);
      put(1, b[j++], false);
    } else if (j === b.length || (i < a.length && common[i + 1][j] >= common[i][j + 1])) put(0, a[i++], true);
    else put(1, b[j++], true);
  }
  return sides.map((runs, side) => runs.map((run) => (run.marked ? el(side ? "ins" : "del", {}, run.text) : run.text)));
}

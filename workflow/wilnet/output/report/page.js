// The user's names reach the page only as text nodes.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const panel = document.getElementById("node");
let models = null;
let everyone = null;
let records = [];
const loaded = unpack("records").then((found) => { records = found; });

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function answer(code) {
  if (code < 0) return data.otherSide;
  return data.answers[code] ?? `rank ${(code - data.answers.length + 1).toLocaleString("en")}`;
}

function nodeList(numbers) {
  return element("ul", ...numbers.map((number) => {
    const link = element("button", data.ids[number]);
    link.className = "link";
    link.dataset.node = number;
    return element("li", link, `: ${answer(data.codes[number])}`);
  }));
}

function bar([name, share, colour]) {
  const fill = element("i");
  fill.style.cssText = `width: ${100 * share}%; background: ${colour}`;
  const text = share > 0.995 ? "over 99%" : share < 0.005 ? "under 1%" : `${Math.round(100 * share)}%`;
  const row = element("div", element("span", name), element("b", text), element("div", fill));
  row.className = "bar";
  return row;
}

function evidenceTable([heading, ...rows]) {
  const row = (tag) => (cells) => element("tr", ...cells.map((cell) => element(tag, cell)));
  return element("table", element("thead", row("th")(heading)), element("tbody", ...rows.map(row("td"))));
}

function showBriefly(id, code) {
  const note = "It is outside the sample, so this page has no more on it.";
  panel.replaceChildren(element("h3", `${id}: ${answer(code)}`), element("p", note));
  mark(null);
}

function show(number) {
  const record = records[number];
  if (!record) return showBriefly(data.ids[number], data.codes[number]);
  const { lines, bars = [], facts = [], notes = [], evidence, degree, neighbours } = record;
  const shown = degree > neighbours.length ? `, of which ${neighbours.length} are listed` : "";
  panel.replaceChildren(
    element("h3", `${data.ids[number]}: ${answer(data.codes[number])}`),
    ...bars.map(bar),
    ...lines.map((line) => element("p", line)),
    ...(facts.length ? [element("h4", "Why"), element("ul", ...facts.map((fact) => element("li", fact)))] : []),
    ...notes.map((note) => element("p", note)),
    ...(evidence ? [evidenceTable(evidence)] : []),
    element("h4", `${degree.toLocaleString("en")} neighbour${degree === 1 ? "" : "s"}${shown}`),
    nodeList(neighbours),
  );
  mark(number);
}

function mark(number) {
  if (!models) return;
  const { x, y } = models.nodes.data;
  const own = number !== null && number < x.length ? [number] : [];
  const near = own.flatMap((each) => records[each].neighbours).filter((each) => each < x.length);
  models.ring.data = { x: own.map((each) => x[each]), y: own.map((each) => y[each]) };
  models.spokes.data = {
    x0: near.map(() => x[number]), y0: near.map(() => y[number]),
    x1: near.map((each) => x[each]), y1: near.map((each) => y[each]),
  };
  for (const [range, place] of own.length ? [[models.across, x[number]], [models.down, y[number]]] : []) {
    const half = (range.end - range.start) / 2;
    if (place < range.start || place > range.end) range.setv({ start: place - half, end: place + half });
  }
}

async function unpack(id) {
  const packed = document.getElementById(id).textContent;
  if (!packed) return [[], []];
  const text = atob(packed);
  const bytes = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function search(text) {
  await loaded;
  for (const wanted of [text, text.trim()]) {
    if (data.ids.includes(wanted)) return show(data.ids.indexOf(wanted));
    const [ids, codes] = await (everyone ??= unpack("index"));
    if (ids.includes(wanted)) return showBriefly(wanted, codes[ids.indexOf(wanted)]);
  }
  const part = text.trim().toLowerCase();
  const alike = [...data.ids.keys()].filter((each) => data.ids[each].toLowerCase().includes(part));
  if (alike.length === 1) return show(alike[0]);
  const note = `This page has no node “${text}”.${alike.length ? " Did you mean:" : ""}`;
  panel.replaceChildren(element("p", note), nodeList(alike.slice(0, 12)));
  mark(null);
}

function pickOut(button) {
  const isPressed = button.getAttribute("aria-pressed") !== "true";
  for (const each of document.querySelectorAll("[data-group]")) {
    each.setAttribute("aria-pressed", isPressed && each === button);
  }
  const columns = models.nodes.data;
  const dimming = columns.edge_alpha.map((_, node) =>
    isPressed && columns.group[node] !== Number(button.dataset.group) ? 0.08 : 1);
  const alpha = models.alpha.map((own, node) => own * dimming[node]);
  models.nodes.data = { ...columns, alpha, edge_alpha: dimming };
}

document.getElementById("search").addEventListener("submit", (event) => {
  event.preventDefault();
  search(document.getElementById("wanted").value);
});

document.addEventListener("click", async (event) => {
  const button = event.target.closest("button");
  if (button?.dataset.group && models) pickOut(button);
  if (button?.dataset.node) {
    await loaded;
    show(Number(button.dataset.node));
    document.getElementById("search").scrollIntoView({ block: button.closest("#node") ? "nearest" : "start" });
  }
});

Promise.all([loaded, Bokeh.embed.embed_item(data.plot, "plot")]).then(() => {
  const named = (name) => [name, Bokeh.documents[0].get_model_by_name(name)];
  models = Object.fromEntries(["nodes", "ring", "spokes", "across", "down"].map(named));
  const scale = Math.min(1, Math.sqrt(document.getElementById("plot").clientWidth / 700));
  models.nodes.data = { ...models.nodes.data, size: models.nodes.data.size.map((each) => each * scale) };
  models.alpha = models.nodes.data.alpha;
  const { selected } = models.nodes;
  selected.properties.indices.change.connect(() => {
    if (selected.indices.length) show(selected.indices.at(-1));
  });
  document.body.dataset.ready = "yes";
});

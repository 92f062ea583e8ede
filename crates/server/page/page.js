// What comes from an index is only ever put on the page as text, by `element` and `say`.

const METRICS = [
  "hausdorff", "directed-hausdorff", "modified-hausdorff", "hausdorff-p90", "mean-min", "chamfer", "min", "max", "mean", "maxsim",
  "frechet", "dtw", "sub-frechet",
];
// The stored sets that are offered as ids, and drawn behind a new line.
const SAMPLE = 40;
// The side of a drawing and its margin, and the least step of a dragged line, in the drawing's own units.
const SIDE = 300;
const MARGIN = 14;
const LEAST_STEP = 10;
// Attributes that flyset gives documents, pictures and tokens, and which are shown in other ways.
const OWN_ATTRIBUTES = ["line", "heading", "passage", "checksum", "modified"];
const LONGEST_VALUE = 200;

const byId = (id) => document.getElementById(id);
const form = byId("search");
let key = "";
// The index that is chosen, its sample, and the frame of the drawing pad.
let info = null;
let backdrop = [];
let padFrame = null;
// Answers to anything but the last request are dropped.
let turn = 0;

/** @param {string} tag @param {string} className @param {...(string | Node)} children */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
function svgElement(tag, attributes) {
  const made = document.createElementNS(byId("pad").namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  return made;
}

/** @param {string} message */
function say(message, hasFailed = false) {
  byId("status").textContent = message;
  byId("status").className = hasFailed ? "failed" : "faint";
}

/** @param {string} path @param {object} [body] */
async function ask(path, body) {
  const headers = { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(path, { headers, ...(body && { method: "POST", body: JSON.stringify(body) }) });
  const reply = await response.json();
  if (response.status === 401) {
    form.hidden = true;
    byId("unlock").hidden = false;
    byId("key").focus();
    throw new Error(key ? "That key is wrong." : "This server needs its key.");
  }
  if (!response.ok) throw new Error(reply.error.message);
  return reply;
}

const indexPath = () => `indexes/${encodeURIComponent(byId("index").value)}`;
const geometryOf = async (id) => (await ask(`${indexPath()}/sets/${encodeURIComponent(id)}`)).geometry;

/** A listener that shows its failure. `work` is given a function which says whether it is still the latest. */
function handling(work) {
  return async (event) => {
    event?.preventDefault();
    const own = ++turn;
    try {
      await work(() => own === turn);
    } catch (error) {
      if (own === turn) say(error.message, true);
    }
  };
}

/** The lines of a GeoJSON geometry. A point is a line of one. @returns {number[][][]} */
function linesOf({ type, coordinates, geometries }) {
  if (type === "GeometryCollection") return geometries.flatMap(linesOf);
  if (type === "Point") return [[coordinates]];
  if (type === "MultiPoint") return coordinates.map((point) => [point]);
  if (type === "LineString") return [coordinates];
  return type === "MultiPolygon" ? coordinates.flat() : coordinates;
}

/** A view of all these lines, at one scale. Places are drawn about the first, so the date line is like any other. */
function frameAround(lines) {
  const points = lines.flat();
  const [x0, y0] = points[0] ?? [0, 0];
  const narrowing = info.geo ? Math.max(Math.cos((y0 * Math.PI) / 180), 0.05) : 1;
  const wrapped = (degrees) => (info.geo ? degrees - 360 * Math.round(degrees / 360) : degrees);
  const flat = ([x, y]) => [wrapped(x - x0) * narrowing, y - y0];
  const extents = [0, 1].map((axis) => {
    const values = points.map((point) => flat(point)[axis]);
    return [values.reduce((a, b) => Math.min(a, b), 0), values.reduce((a, b) => Math.max(a, b), 0)];
  });
  const [middleX, middleY] = extents.map(([low, high]) => (low + high) / 2);
  const scale = (SIDE - 2 * MARGIN) / (Math.max(...extents.map(([low, high]) => high - low)) || 1);
  return {
    toPixel: (point) => [SIDE / 2 + (flat(point)[0] - middleX) * scale, SIDE / 2 - (flat(point)[1] - middleY) * scale],
    toPoint: ([x, y]) => [wrapped(x0 + ((x - SIDE / 2) / scale + middleX) / narrowing), y0 + middleY - (y - SIDE / 2) / scale],
  };
}

/** The elements for some lines. A dot marks where they start. */
function drawn(lines, frame, className) {
  const steps = lines.filter((line) => line.length).map((line) => `M${line.map((point) => frame.toPixel(point).join(" ")).join("L")}h0`);
  const path = svgElement("path", { class: className, d: steps.join("") });
  if (className === "backdrop" || !steps.length) return [path];
  const [cx, cy] = frame.toPixel(lines[0][0]);
  return [path, svgElement("circle", { class: className, cx, cy, r: className === "hit" ? 6 : 4 })];
}

/** @returns {number[][]} */
function typedPoints() {
  const lines = byId("points").value.split("\n").filter((line) => line.trim());
  return lines.map((line) => line.trim().split(/[\s,;]+/).map(Number));
}

const isPoint = (point) => point.length === 2 && point.every(Number.isFinite);

function drawPad() {
  byId("pad").replaceChildren(...drawn(backdrop, padFrame, "backdrop"), ...drawn([typedPoints().filter(isPoint)], padFrame, "query"));
}

/** @param {PointerEvent} event */
function extendLine(event) {
  if (!event.buttons || !padFrame) return;
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("pad").getScreenCTM().inverse());
  const last = typedPoints().filter(isPoint).map(padFrame.toPixel).at(-1);
  if (event.type === "pointermove" && last && Math.hypot(x - last[0], y - last[1]) < LEAST_STEP) return;
  const point = padFrame.toPoint([x, y]).map((value) => Number(value.toPrecision(9)));
  byId("points").value = `${byId("points").value.trim()}\n${point.join(", ")}`.trim();
  drawPad();
}

function showKind() {
  document.querySelectorAll("[data-kind]").forEach((part) => (part.hidden = part.dataset.kind !== form.elements.kind.value));
}

async function listIndexes(isLatest) {
  const { indexes } = await ask("indexes");
  byId("unlock").hidden = true;
  form.hidden = !indexes.length;
  byId("index").replaceChildren(...indexes.map(({ name }) => new Option(name, name)));
  if (!indexes.length) return say("There are no indexes yet. Build one in this server's folder, or make one through the API.");
  await chooseIndex(isLatest);
}

async function chooseIndex(isLatest) {
  byId("hits").replaceChildren();
  byId("about").textContent = "";
  const [chosen, { ids }] = await Promise.all([ask(indexPath()), ask(`${indexPath()}/sets?limit=${SAMPLE}`)]);
  const isMap = chosen.dimension === 2;
  const sample = isMap ? await Promise.all(ids.map(geometryOf)) : [];
  if (!isLatest()) return;
  info = chosen;
  // A model of pictures has no tokens to limit.
  const hasPictures = info.model?.token_limit === 0;
  const kinds = { text: Boolean(info.model) && !hasPictures, image: hasPictures, line: isMap, like: true };
  form.elements.kind.forEach((radio) => (radio.disabled = radio.parentElement.hidden = !kinds[radio.value]));
  form.elements.kind.value = Object.keys(kinds).find((kind) => kinds[kind]);
  byId("about").textContent = `${info.sets.toLocaleString()} sets, ${info.vectors.toLocaleString()} vectors of dimension ${info.dimension}`;
  byId("metric").replaceChildren(...[...new Set([info.metric, ...METRICS])].map((name) => new Option(name, name)));
  byId("ids").replaceChildren(...ids.map((id) => new Option(id, id)));
  byId("where").value = byId("points").value = "";
  byId("where").placeholder = `On ${["id", "size", ...info.attributes.map(({ name }) => name)].join(", ")}`;
  byId("edges-label").hidden = !isMap;
  byId("edges").checked = false;
  backdrop = sample.flatMap(linesOf);
  padFrame = frameAround(backdrop);
  drawPad();
  showKind();
  say("");
}

/** @param {File} file @returns {Promise<string>} */
function asDataUri(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}

/** The fields of a search that give its query. */
async function query() {
  const kind = form.elements.kind.value;
  if (kind === "text" || kind === "like") return { [kind]: byId(kind).value };
  if (kind === "image") return { image: await Promise.all([...byId("image").files].map(asDataUri)) };
  const points = typedPoints();
  if (!points.length || !points.every(isPoint)) throw new Error("Draw a line, or type two numbers on each line.");
  return { geometry: points.length === 1 ? { type: "Point", coordinates: points[0] } : { type: "LineString", coordinates: points } };
}

/** The rows that matched, each once, with the words that matched in them. */
function matchedRows(matches) {
  const rows = new Map();
  for (const { position, text, query_text: word, attributes } of matches) {
    const isToken = info.model?.pooling.startsWith("tokens");
    if (isToken && !word) continue;
    const body = (isToken ? attributes.passage : text) ?? `row ${position}`;
    const place = [attributes.line && `line ${attributes.line}`, attributes.heading].filter(Boolean).join(", ");
    if (!rows.has(body)) rows.set(body, { place, words: new Set() });
    if (isToken) rows.get(body).words.add(`${word} → ${text ?? "(a marker)"}`);
  }
  return [...rows].flatMap(([body, { place, words }]) => {
    const note = [place, [...words].join(", ")].filter(Boolean).join(": ");
    return [element("p", "passage", body), ...(note ? [element("p", "faint", note)] : [])];
  });
}

function describedAttributes(attributes = {}) {
  const shown = Object.entries(attributes).filter(([name, value]) => value !== null && !(info.model && OWN_ATTRIBUTES.includes(name)));
  return shown.map(([name, value]) => {
    const text = [...new Set([value].flat(2))].join(", ");
    return `${name}: ${text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text}`;
  });
}

async function hitItem(hit, queryLines) {
  const rounded = (value) => Number(value.toPrecision(5));
  const nearness = "score" in hit ? `score ${rounded(hit.score)}` : `distance ${rounded(hit.distance)}${info.geo ? " m" : ""}`;
  const stretch = hit.stretch ? [`from vertex ${hit.stretch.map(rounded).join(" to ")}`] : [];
  const more = element("button", "", "More like this");
  more.setAttribute("aria-label", `More like ${hit.id}`);
  more.addEventListener("click", () => {
    form.elements.kind.value = "like";
    byId("like").value = hit.id;
    showKind();
    byId("like").focus();
    form.requestSubmit();
  });
  const facts = element("p", "faint", [nearness, ...stretch, ...describedAttributes(hit.attributes)].join(" · "), " ", more);
  const item = element("li", "", element("h2", "", hit.line ? `${hit.id}:${hit.line}` : hit.id), facts);
  if (!queryLines) {
    item.append(...matchedRows(hit.matches));
    return item;
  }
  const lines = linesOf(await geometryOf(hit.id));
  const frame = frameAround([...queryLines, ...lines]);
  const drawing = svgElement("svg", { viewBox: `0 0 ${SIDE} ${SIDE}`, role: "img", "aria-label": "The query in orange, over the hit in blue" });
  drawing.append(...drawn(lines, frame, "hit"), ...drawn(queryLines, frame, "query"));
  item.append(drawing);
  return item;
}

async function search(isLatest) {
  say("Searching…");
  byId("hits").replaceChildren();
  const asked = await query();
  const isMap = info.dimension === 2;
  const options = { metric: byId("metric").value, k: byId("k").valueAsNumber, edges: byId("edges").checked, show: "*", matches: !isMap };
  const { hits, warnings = [] } = await ask(`${indexPath()}/search`, { ...asked, ...options, where: byId("where").value.trim() || null });
  const queryLines = isMap && linesOf(asked.geometry ?? (await geometryOf(asked.like)));
  const items = await Promise.all(hits.map((hit) => hitItem(hit, queryLines)));
  if (!isLatest()) return;
  byId("hits").replaceChildren(...items);
  say([hits.length === 1 ? "1 hit." : `${hits.length} hits.`, ...warnings].join(" "));
}

byId("unlock").addEventListener("submit", handling((isLatest) => {
  key = byId("key").value.trim();
  return listIndexes(isLatest);
}));
form.addEventListener("submit", handling(search));
form.elements.kind.forEach((radio) => radio.addEventListener("change", showKind));
byId("index").addEventListener("change", handling(chooseIndex));
byId("pad").addEventListener("pointerdown", extendLine);
byId("pad").addEventListener("pointermove", extendLine);
byId("points").addEventListener("input", drawPad);
byId("clear").addEventListener("click", () => {
  byId("points").value = "";
  drawPad();
});
handling(listIndexes)();

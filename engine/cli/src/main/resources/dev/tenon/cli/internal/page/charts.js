// Draws the two charts. The server gives every position as a share of its axis, which may be off it, or null.
const MARGIN = { top: 10, right: 18, bottom: 26 };
const DIGIT_WIDTH = 7;

export const byId = (id) => document.getElementById(id);
export const copyOf = (template) => byId(template).content.firstElementChild.cloneNode(true);

const clamp = (at, least = 0, most = 1) => Math.min(most, Math.max(least, at));
const across = (at) => `${100 * clamp(at)}%`;
const hasInterval = (mark) => mark.low !== null && mark.high !== null;
const labelWidth = (ticks) => DIGIT_WIDTH * Math.max(0, ...ticks.map((tick) => tick.label.length)) + 12;

export function drawBars(charts, level, choose) {
  const bounded = charts.rows.some((row) => row.interval);
  byId('label-heading').textContent = charts.labelHeading;
  byId('value-heading').textContent = charts.valueHeading;
  byId('interval-heading').textContent = bounded ? `${level} interval` : '';
  byId('error-heading').textContent = bounded ? 'error' : '';
  byId('omission').textContent = charts.rows.length > 0 ? charts.omission : 'No rows have matched.';

  // Rows stay in place, so that their bars can glide and a click is not lost.
  const body = byId('rows');
  const ids = new Set(charts.rows.map((row) => row.id));
  [...body.children].filter((line) => !ids.has(line.dataset.id)).forEach((line) => line.remove());
  charts.rows.forEach((row, index) => {
    let line = body.children[index];
    if (line?.dataset.id !== row.id) {
      line = body.insertBefore(copyOf('row'), line ?? null);
      line.dataset.id = row.id;
      line.onclick = () => choose(row.id);
    }
    drawRow(line, row, row.id === charts.chosen);
  });
  drawScale(bounded || charts.grouped ? charts.ticks : []);
}

function drawRow(line, row, chosen) {
  const part = (selector) => line.querySelector(selector);
  const { value, low, high } = row.at;
  line.classList.toggle('chosen', chosen);
  part('button').ariaPressed = chosen;
  part('button').title = row.label;
  const texts = { button: row.label, '.value': row.value, '.interval': row.interval, '.error': row.error, '.why': row.why };
  for (const [selector, text] of Object.entries(texts)) {
    // Setting the same text again would undo the user's selection of it.
    if (part(selector).textContent !== text) part(selector).textContent = text;
  }
  part('.why').title = row.why;
  part('.dot').hidden = value === null || row.why !== '';
  part('.dot').style.left = across(value);
  const bar = part('.bar');
  bar.hidden = !row.interval || !hasInterval(row.at);
  bar.style.left = across(low);
  bar.style.right = across(1 - high);
  bar.classList.toggle('cut-low', low < 0);
  bar.classList.toggle('cut-high', high > 1);
}

function drawScale(ticks) {
  const scale = byId('scale');
  const stride = Math.ceil(labelWidth(ticks) * (ticks.length - 1) / Math.max(1, scale.clientWidth)) || 1;
  scale.replaceChildren(...ticks.filter((_, index) => index % stride === 0).map((tick) => {
    const label = document.createElement('span');
    label.textContent = tick.label;
    label.style.left = across(tick.at);
    return label;
  }));
  byId('rows').style.setProperty('--step', ticks.length > 1 ? across(ticks[1].at) : '0');
}

function shape(name, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

export function drawHistory(charts) {
  byId('convergence').hidden = !charts.history;
  if (!charts.history) return;
  const row = charts.rows.find(({ id }) => id === charts.chosen);
  byId('history-title').textContent = `${charts.grouped ? `${charts.labelHeading} ` : ''}${row.label} over time`;
  byId('history-latest').textContent = `${row.value} ${row.error}`;

  const { points, timeTicks, valueTicks } = charts.history;
  const chart = byId('history');
  const left = labelWidth(valueTicks);
  const width = Math.max(0, chart.clientWidth - left - MARGIN.right);
  const height = Math.max(0, chart.clientHeight - MARGIN.top - MARGIN.bottom);
  const x = (at) => at * width;
  const y = (at) => (1 - clamp(at, -100, 100)) * height;
  const trace = (some, part) => some.map((point) => `${x(point.time)},${y(point[part])}`).join(' ');
  const bounded = points.filter(hasInterval);
  const last = points.at(-1);

  chart.replaceChildren(shape('g', { transform: `translate(${left} ${MARGIN.top})` },
    ...valueTicks.flatMap(({ at, label }) => [
      shape('line', { x2: width, y1: y(at), y2: y(at) }),
      shape('text', { x: -8, y: y(at) + 4, 'text-anchor': 'end' }, label),
    ]),
    ...timeTicks.map(({ at, label }) => shape('text', { x: x(at), y: height + 20, 'text-anchor': 'middle' }, `${label} s`)),
    // An inner svg clips what is off the axes.
    shape('svg', { width, height },
      shape('polygon', { points: `${trace(bounded, 'high')} ${trace(bounded.toReversed(), 'low')}` }),
      shape('polyline', { points: trace(points, 'value') })),
    ...(last ? [shape('circle', { cx: x(last.time), cy: y(clamp(last.value)), r: 4 })] : [])));
}

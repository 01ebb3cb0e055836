// Draws the two charts. The server gives every position as a share of its axis, which may be off it, or null.
import { byId, copyOf, tell, write } from './dom.js';

const MARGIN = { top: 10, right: 22, bottom: 26 };
const DIGIT_WIDTH = 7;
const LINE_HEIGHT = 18;
// A longer value is text, and may be broken anywhere.
const LONGEST_NUMBER = 27;

const clamp = (at, least = 0, most = 1) => Math.min(most, Math.max(least, at));
const across = (at) => `${100 * clamp(at)}%`;
const hasInterval = (mark) => mark.low !== null && mark.high !== null;
const labelWidth = (ticks) => DIGIT_WIDTH * Math.max(0, ...ticks.map((tick) => tick.label.length)) + 12;

// Returns as many evenly spaced ticks as have room for their labels.
function thinned(ticks, width, suffixWidth = 0) {
  const stride = Math.ceil((labelWidth(ticks) + suffixWidth) * (ticks.length - 1) / Math.max(1, width)) || 1;
  return ticks.filter((_, index) => index % stride === 0);
}

export function drawBars(charts, level, choose) {
  const bounded = charts.rows.some((row) => row.interval);
  write(byId('label-heading'), charts.labelHeading);
  write(byId('size-heading'), charts.grouped ? 'rows' : '');
  write(byId('value-heading'), charts.valueHeading);
  write(byId('interval-heading'), bounded ? `${level} interval` : '');
  write(byId('error-heading'), bounded ? 'error' : '');
  tell(byId('omission'), charts.omission);
  tell(byId('empty'), charts.empty);
  byId('table').hidden = charts.rows.length === 0;

  // A group keeps its element, so that its bar can glide and neither a click nor the focus is lost.
  const body = byId('rows');
  const focused = document.activeElement;
  const unused = new Map([...body.children].map((line) => [line.dataset.id, line]));
  const lines = charts.rows.map((row) => {
    const line = unused.get(row.id) ?? copyOf('row');
    unused.delete(row.id);
    line.dataset.id = row.id;
    line.onclick = () => choose(row.id);
    drawRow(line, row, row.id === charts.chosen);
    return line;
  });
  [...body.children].filter((line) => !lines.includes(line)).forEach((line) => line.remove());
  lines.forEach((line, index) => line === body.children[index] || body.insertBefore(line, body.children[index] ?? null));
  if (body.contains(focused)) focused.focus({ preventScroll: true });
  const plotted = charts.rows.some((row) => row.at.value !== null && !row.why);
  chooseLayout(byId('table'));
  drawScale(bounded || (charts.grouped && plotted) ? charts.ticks : []);
}

// What fits depends on the digits as much as on the window, so no style sheet can tell.
function chooseLayout(table) {
  // A page that became shorter for the trial would lose its scroll position.
  table.style.minHeight = `${table.offsetHeight}px`;
  for (const layout of ['lines', 'stacked', 'stacked-brief']) {
    table.dataset.layout = layout;
    if (table.scrollWidth <= table.clientWidth) break;
  }
  table.style.minHeight = '';
}

function drawRow(line, row, chosen) {
  const part = (selector) => line.querySelector(selector);
  const { value, low, high } = row.at;
  line.classList.toggle('chosen', chosen);
  line.classList.toggle('explained', row.why !== '');
  part('button').ariaPressed = chosen;
  part('button').title = row.label;
  write(part('button span'), row.label);
  for (const name of ['size', 'value', 'interval', 'error', 'why']) write(part(`.${name}`), row[name]);
  part('.value').classList.toggle('long', row.value.length > LONGEST_NUMBER);
  part('.dot').hidden = value === null;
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
  // The labels at the ends stand out by half their width.
  byId('table').style.setProperty('--overhang', `${labelWidth(ticks) / 2}px`);
  scale.replaceChildren(...thinned(ticks, scale.clientWidth).map((tick) => {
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

export function drawHistory(charts, level) {
  byId('convergence').hidden = !charts.history;
  if (!charts.history) return;
  const { title, latest, detail, note, points, timeTicks, valueTicks } = charts.history;
  const bounded = points.filter(hasInterval);
  write(byId('history-title'), title);
  write(byId('history-latest'), latest);
  write(byId('history-detail'), detail);
  tell(byId('history-note'), note);
  write(byId('history-hint'),
    `The line is the value over time${bounded.length > 0 ? `, and the band its ${level} interval` : ''}. Choose a row to follow it.`);

  const chart = byId('history');
  const left = labelWidth(valueTicks);
  const width = Math.max(0, chart.clientWidth - left - MARGIN.right);
  const height = Math.max(0, chart.clientHeight - MARGIN.top - MARGIN.bottom);
  const x = (at) => at * width;
  const y = (at) => (1 - clamp(at, -100, 100)) * height;
  const trace = (some, part) => some.map((point) => `${x(point.time)},${y(point[part])}`).join(' ');
  const valueStride = Math.ceil(LINE_HEIGHT * (valueTicks.length - 1) / Math.max(1, height)) || 1;
  const last = points.at(-1);

  chart.replaceChildren(shape('g', { transform: `translate(${left} ${MARGIN.top})` },
    ...valueTicks.filter((_, index) => index % valueStride === 0).flatMap(({ at, label }) => [
      shape('line', { x2: width, y1: y(at), y2: y(at) }),
      shape('text', { x: -8, y: y(at) + 4, 'text-anchor': 'end' }, label),
    ]),
    ...thinned(timeTicks, width, 2 * DIGIT_WIDTH).map(({ at, label }) =>
      shape('text', { x: x(at), y: height + 20, 'text-anchor': 'middle' }, `${label} s`)),
    // An inner svg clips what is off the axes.
    shape('svg', { width, height },
      shape('polygon', { points: `${trace(bounded, 'high')} ${trace(bounded.toReversed(), 'low')}` }),
      shape('polyline', { points: trace(points, 'value') }),
      ...points.slice(-1).filter(hasInterval).map(({ time, low, high }) =>
        shape('line', { class: 'whisker', x1: x(time), x2: x(time), y1: y(low), y2: y(high) }))),
    ...(last ? [shape('circle', { cx: x(last.time), cy: y(clamp(last.value)), r: 4 })] : [])));
}

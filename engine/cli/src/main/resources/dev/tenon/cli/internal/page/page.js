// Polls the run's state and steers it. Text from the data is only ever set as textContent.
import { byId, copyOf, drawBars, drawHistory } from './charts.js';

const POLL_MS = 200;
// After the end, polling only tells the command that the page is still open.
const ENDED_POLL_MS = 2000;
const LEVELS = [0.5, 0.8, 0.9, 0.95, 0.99, 0.999];
const PHASES = { running: 'Running', paused: 'Paused', stopped: 'Stopped, not exact', exact: 'Exact' };

const selection = new URLSearchParams();
let state = null;
let timer = 0;
let latestRequest = 0;

const percent = (level) => `${Number((100 * level).toPrecision(12))}%`;
const hasEnded = () => state?.phase === 'stopped' || state?.phase === 'exact';

async function refresh() {
  clearTimeout(timer);
  const request = ++latestRequest;
  const answer = await fetch(`state?${selection}`).then((reply) => reply.json()).catch(() => null);
  if (request !== latestRequest) return;
  state = answer ?? state;
  timer = setTimeout(refresh, answer && !hasEnded() ? POLL_MS : ENDED_POLL_MS);
  if (answer) draw();
  showReachable(answer !== null);
}

function select(name, value) {
  selection.set(name, value);
  refresh();
}

function showReachable(reachable) {
  byId('gone').hidden = reachable;
  for (const control of document.querySelectorAll('button, select')) control.disabled = !reachable;
  if (!reachable && !hasEnded()) showPhase('gone', 'Disconnected');
}

function showPhase(phase, words) {
  document.body.dataset.phase = phase;
  // A screen reader announces every change.
  if (byId('phase').textContent !== words) byId('phase').textContent = words;
}

function draw() {
  const { charts, phase } = state;
  showPhase(phase, PHASES[phase]);
  const title = charts?.grouped ? `${charts.valueHeading} by ${charts.labelHeading}` : state.aggregates.join(', ');
  document.title = `${title} · Tenon`;
  byId('title').textContent = title;
  byId('caption').textContent = state.caption;
  byId('elapsed').textContent = state.elapsed;
  byId('objection').textContent = state.objection ?? '';
  byId('objection').hidden = !state.objection;
  byId('pause').hidden = phase !== 'running';
  byId('resume').hidden = phase !== 'paused';
  byId('stop').hidden = hasEnded();
  byId('quit').hidden = !hasEnded();
  drawLevels();
  drawProgress();
  byId('charts').hidden = !charts;
  if (charts) {
    drawTabs();
    drawBars(charts, percent(state.confidence), (id) => select('row', id));
    drawHistory(charts);
    // Otherwise the history would jump whenever another group became the largest.
    if (charts.chosen) selection.set('row', charts.chosen);
  }
}

function drawLevels() {
  if (byId('confidence').length > 0) return;
  for (const level of [...new Set([...LEVELS, state.confidence])].sort((one, other) => one - other)) {
    byId('confidence').add(new Option(percent(level), level, false, level === state.confidence));
  }
}

function drawProgress() {
  byId('progress').replaceChildren(...state.progress.map(({ name, share, text }) => {
    const input = copyOf('input');
    input.querySelector('.name').textContent = name;
    input.querySelector('.share').textContent = text;
    input.querySelector('progress').value = share ?? 0;
    return input;
  }));
}

function drawTabs() {
  const tabs = byId('aggregates');
  tabs.hidden = !state.charts.grouped || state.aggregates.length === 1;
  const chosen = Number(selection.get('aggregate'));
  state.aggregates.forEach((name, index) => {
    const tab = tabs.children[index] ?? tabs.appendChild(document.createElement('button'));
    tab.textContent = name;
    tab.ariaPressed = index === chosen;
    tab.onclick = () => select('aggregate', index);
  });
}

for (const action of ['pause', 'resume', 'stop', 'quit']) {
  byId(action).onclick = () => fetch(action, { method: 'POST' }).then(refresh, refresh);
}
byId('confidence').onchange = (event) => select('confidence', event.target.value);
addEventListener('resize', () => state && draw());
refresh();

// Follows the run's state and steers it. All that is shown is drawn from `state` and `reachable` alone.
import { drawBars, drawHistory } from './charts.js';
import { choices } from './choices.js';
import { byId, copyOf, enable, onPress, tell, write } from './dom.js';
import { drawFinder, startFinder } from './finder.js';

const RETRY_MS = 2000;
const BAD_REQUEST = 400;
const LEVELS = [0.5, 0.8, 0.9, 0.95, 0.99, 0.999];
const PHASES = {
  running: 'Running',
  paused: 'Paused',
  stopped: 'Stopped, not exact',
  exact: 'Exact',
  failed: 'Failed, incomplete',
  gone: 'Disconnected',
};

// The command does not end before each viewer has its last state. A reload is the same viewer.
const viewer = (sessionStorage.viewer ??= crypto.randomUUID());
let state = null;
let reachable = true;
let request = null;
let drawnIntervals = '';

const percent = (level) => `${Number((100 * level).toPrecision(12))}%`;
const hasEnded = () => ['stopped', 'exact', 'failed'].includes(state?.phase);

// Told which phase is shown, the server delays its answer. A timer here would be slowed to a minute in a hidden tab.
async function poll(shown = '') {
  request?.abort();
  const own = (request = new AbortController());
  const parameters = new URLSearchParams([...choices.all(), ['viewer', viewer], ['shown', shown]]);
  const reply = await fetch(`state?${parameters}`, { signal: own.signal }).catch(() => null);
  const answer = reply?.ok ? await reply.json().catch(() => null) : null;
  if (own !== request) return;
  if (reply?.status === BAD_REQUEST && choices.forget()) return location.reload();

  state = answer ?? state;
  reachable = answer !== null && !answer.closing;
  // Otherwise the history would jump whenever another group became the largest.
  if (answer?.charts?.chosen) choices.set({ row: answer.charts.chosen });
  if (reachable) poll(state.phase);
  else if (answer === null) setTimeout(() => own === request && poll(), RETRY_MS);
  draw();
  if (reachable && (byId('details').open || byId('query').textContent === '')) loadQuery();
}

async function loadQuery() {
  const answer = await fetch('query').then((reply) => reply.json()).catch(() => null);
  if (answer === null) return;
  write(byId('query-preview'), answer.query.slice(0, 400));
  write(byId('query'), answer.query);
  write(byId('plan'), answer.plan);
}

function select(changes) {
  if (!reachable) return;
  choices.set(changes);
  poll();
}

function post(route) {
  fetch(route, { method: 'POST' }).catch(() => null).then(() => reachable && poll());
}

function draw() {
  const phase = state && (reachable || hasEnded()) ? state.phase : 'gone';
  document.body.dataset.phase = phase;
  write(byId('phase'), PHASES[phase]);
  drawControls();
  tell(byId('gone'), reachable ? '' : hasEnded()
    ? 'The command has ended. This is its last state.'
    : 'The command cannot be reached. What the page last heard is incomplete; the terminal has the outcome.');
  if (!state) return;

  const { charts } = state;
  const title = charts?.grouped && charts.labelHeading
    ? `${charts.valueHeading} by ${charts.labelHeading}`
    : state.aggregates.join(', ');
  document.title = `${title} · Tenon`;
  write(byId('title'), title);
  write(byId('caption'), state.caption);
  write(byId('elapsed'), state.elapsed);
  tell(byId('objection'), state.objection ?? '');
  byId('failure').hidden = !state.error;
  write(byId('error'), state.error);
  write(byId('failure-meaning'), phase === 'exact'
    ? 'The numbers are exact, but the command failed afterwards.'
    : `The run failed.${charts ? ' The numbers below are incomplete: they rest on what was read before.' : ''}`);
  drawIntervals();
  drawProgress();
  byId('charts').hidden = !charts;
  if (charts) {
    const level = `${percent(state.confidence)}${state.anytime ? ' anytime' : ''}`;
    drawBars(charts, level, (row) => select({ row }));
    drawFinder(state, reachable);
    drawHistory(charts, level);
  }
}

// Each button keeps its place throughout, so that a second click never lands on another.
function drawControls() {
  const steerable = reachable && !hasEnded();
  write(byId('pause'), state?.phase === 'paused' ? 'Resume' : 'Pause');
  enable(byId('pause'), steerable);
  enable(byId('stop'), steerable);
  enable(byId('quit'), reachable && hasEnded());
  enable(byId('download'), reachable && Boolean(state?.charts));
  byId('confidence').disabled = byId('anytime').disabled = !reachable;
}

// Only a change is drawn, lest an answer that was under way undo the user's choice.
function drawIntervals() {
  const intervals = `${state.confidence} ${state.anytime}`;
  if (intervals === drawnIntervals) return;
  drawnIntervals = intervals;
  const menu = byId('confidence');
  const offered = () => [...menu.options].map((option) => Number(option.value));
  for (const level of [...LEVELS, state.confidence]) {
    if (!offered().includes(level)) menu.add(new Option(percent(level), level), offered().filter((other) => other < level).length);
  }
  menu.selectedIndex = offered().indexOf(state.confidence);
  byId('anytime').checked = state.anytime;
}

function drawProgress() {
  const inputs = byId('progress');
  if (inputs.children.length !== state.progress.length) inputs.replaceChildren(...state.progress.map(() => copyOf('input')));
  state.progress.forEach(({ name, share, text }, index) => {
    const input = inputs.children[index];
    write(input.querySelector('.name'), name);
    write(input.querySelector('.share'), text);
    input.querySelector('progress').value = share ?? 0;
  });
}

onPress(byId('pause'), () => post(state?.phase === 'paused' ? 'resume' : 'pause'));
onPress(byId('stop'), () => post('stop'));
// The poll that is under way brings the news.
onPress(byId('quit'), () => fetch('quit', { method: 'POST' }).catch(() => null));
onPress(byId('download'), () => {});
byId('confidence').onchange = ({ target }) => post(`intervals?confidence=${target.value}`);
byId('anytime').onchange = ({ target }) => post(`intervals?anytime=${target.checked}`);
byId('details').open = choices.get('plan') !== '';
byId('details').ontoggle = () => {
  choices.set({ plan: byId('details').open ? 'open' : '' });
  if (reachable) loadQuery();
};
addEventListener('resize', () => state && draw());
startFinder(select);
poll();

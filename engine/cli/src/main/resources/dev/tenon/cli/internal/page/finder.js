// The controls that choose which groups are listed: aggregate, search, order and page. The server does the work.
import { choices } from './choices.js';
import { byId, enable, onPress, write } from './dom.js';

const TYPING_MS = 150;
const headings = document.querySelectorAll('th[data-first]');

let select = null;
let page = 1;
let pages = 1;

export function startFinder(onSelect) {
  select = onSelect;
  let typing = 0;
  byId('search').value = choices.get('search');
  byId('search').oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(() => select({ search: byId('search').value, page: '' }), TYPING_MS);
  };
  byId('sort').value = choices.get('sort') || 'auto';
  byId('sort').onchange = () => sortBy(byId('sort').value);
  for (const heading of headings) {
    const { ascending, descending, first } = heading.dataset;
    onPress(heading.firstElementChild, () => {
      const sort = choices.get('sort');
      sortBy(sort === ascending ? descending : sort === descending ? ascending : heading.dataset[first]);
    });
  }
  onPress(byId('previous'), () => turnTo(page - 1));
  onPress(byId('next'), () => turnTo(page + 1));
  byId('page').onchange = () => turnTo(Math.trunc(byId('page').valueAsNumber) || page);
}

function sortBy(sort) {
  byId('sort').value = sort;
  select({ sort, page: '' });
}

function turnTo(wanted) {
  page = Math.max(1, Math.min(pages, wanted));
  byId('page').value = page;
  select({ page });
}

export function drawFinder({ aggregates, charts }, reachable) {
  drawTabs(charts.grouped ? aggregates : [], reachable);
  byId('finder').hidden = !charts.grouped;
  for (const field of ['search', 'sort', 'page']) byId(field).disabled = !reachable;
  for (const heading of headings) {
    const sorted = ['ascending', 'descending'].find((way) => heading.dataset[way] === choices.get('sort'));
    heading.ariaSort = charts.grouped && sorted ? sorted : null;
    heading.firstElementChild.hidden = heading.textContent.trim() === '';
    enable(heading.firstElementChild, reachable && charts.grouped);
  }

  ({ page, pages } = charts);
  byId('pager').hidden = pages === 1;
  byId('page').max = pages;
  if (document.activeElement !== byId('page')) byId('page').value = page;
  write(byId('pages'), `of ${pages.toLocaleString('en')}`);
  enable(byId('previous'), reachable && page > 1);
  enable(byId('next'), reachable && page < pages);
}

function drawTabs(names, reachable) {
  const tabs = byId('aggregates');
  tabs.hidden = names.length < 2;
  names.forEach((name, index) => {
    const tab = tabs.children[index] ?? tabs.appendChild(document.createElement('button'));
    write(tab, name);
    tab.ariaPressed = index === Number(choices.get('aggregate'));
    enable(tab, reachable);
    onPress(tab, () => select({ aggregate: index }));
  });
}

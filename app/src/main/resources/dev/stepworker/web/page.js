// Keeps pages current. The server renders everything, so no number passes through JavaScript's own.
'use strict';

const LOG_CHARACTERS = 300000;
// Laying out costs by the line, however short.
const LOG_LINES = 5000;
const rest = (millis) => new Promise((resolve) => setTimeout(resolve, millis));
const focusable = (root) => [...root.querySelectorAll('a, button, input:not([type=hidden])')];

function tellZone() {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const cookie = `worker-zone=${zone}`;
  const known = () => document.cookie.split('; ').includes(cookie);
  const shown = document.body.dataset.zone;
  if (shown && zone && !known()) {
    document.cookie = `${cookie}; path=/; max-age=31536000; samesite=lax`;
    if (known() && shown !== zone) location.reload();
  }
}

function showOutage(text) {
  const notice = document.getElementById('outage');
  if (notice && notice.textContent !== text) {
    notice.textContent = text;
    notice.hidden = !text;
  }
}

class NoAnswer extends Error {}

// Marks the failures of the network, so that a mistake in a script cannot pass for one.
const overNetwork = (promise) => promise.catch(() => Promise.reject(new NoAnswer()));

function showFailure(error, outage) {
  if (error instanceof NoAnswer) {
    showOutage(outage);
  } else {
    showOutage('Something went wrong on this page, so it may be out of date. Load it again.');
    reportError(error);
  }
}

async function ask(url, accept) {
  const answer = await overNetwork(fetch(url, {headers: {'X-Live': '1', Accept: accept}, signal: AbortSignal.timeout(20000)}));
  return {ok: answer.ok, status: answer.status, text: await overNetwork(answer.text())};
}

// Runs the work about once a second, and less often while it is slow or nobody looks.
async function repeat(work, first) {
  for (await rest(first); ; ) {
    const start = performance.now();
    if (!document.hidden) {
      await work().catch((error) => showFailure(error, 'The server is not answering, so this page may be out of date. It keeps trying.'));
    }
    await rest(Math.min(5000, Math.max(800, 3 * (performance.now() - start))));
  }
}

// The server counts the copies of a form that have the same value here as one.
const onceControls = (root) => [...root.querySelectorAll('input[name=once]')];
const withoutOnce = (part) => part.outerHTML.replace(/ name="once" value="\w*"/g, '');

// Swaps the parts marked data-live for those of a fresh copy of the page, unless they are in use.
function keepLive() {
  const parts = new Map([...document.querySelectorAll('[data-live]')].map((part) => [part.getAttribute('id'), withoutOnce(part)]));
  if (parts.size === 0) return;
  repeat(async () => {
    const answer = await ask(location.href, 'text/html');
    const fresh = new DOMParser().parseFromString(answer.text, 'text/html');
    if (!answer.ok) {
      showOutage({
        401: 'You are no longer signed in. Load the page again to sign in.',
        404: 'This no longer exists.',
        503: 'The database is not answering, so this page may be out of date. It comes back by itself.',
      }[answer.status] ?? 'The server has a problem, so this page may be out of date. It keeps trying.');
      return;
    }
    showOutage('');
    document.title = fresh.title;
    for (const [id, before] of parts) {
      const part = document.getElementById(id);
      const next = fresh.getElementById(id);
      const selection = getSelection();
      const inUse = part.querySelector(':checked') || part.matches(':active')
          || (!selection.isCollapsed && selection.containsNode(part, true));
      if (next && withoutOnce(next) !== before && !inUse) {
        parts.set(id, withoutOnce(next));
        // A second click must count as a copy even if the first has changed the part meanwhile.
        onceControls(next).forEach((each) => (each.value = onceControls(document)[0].value));
        const focus = document.activeElement;
        const hadFocus = part.contains(focus);
        part.hidden = next.hidden;
        part.replaceChildren(...next.childNodes);
        // Never onto another control, which a key press meant for this one would set off.
        if (hadFocus) focusable(part).find((each) => each.outerHTML === focus.outerHTML)?.focus({preventScroll: true});
      }
    }
  }, 800);
}

// Follows the log's end, unless the reader has scrolled up. Old text goes, so that it stays quick.
function followLog(log) {
  let from = 0;
  const isFull = () => log.textContent.length > LOG_CHARACTERS || log.textContent.split('\n').length > LOG_LINES;
  repeat(async () => {
    const answer = await ask(`${log.dataset.log}?from=${from}`, 'application/json');
    const page = answer.ok ? JSON.parse(answer.text) : {};
    const atEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 30;
    if (!page.text || (!atEnd && isFull())) return;
    from = page.next;
    const text = page.text.split('\n').slice(1 - LOG_LINES).join('\n');
    const skipped = page.skipped || text.length < page.text.length;
    log.append((skipped ? '[Earlier lines are left out here. The download has them.]\n' : '') + text);
    while (atEnd && log.childNodes.length > 1 && isFull()) log.firstChild.remove();
    if (atEnd) log.scrollTop = log.scrollHeight;
  }, 0);
}

document.addEventListener('submit', (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// By the second click of a double click, another button may be under the pointer.
document.addEventListener('click', (event) => {
  if (event.detail > 1 && event.target.closest('button')) event.preventDefault();
});

// Keeps the boxes above a list of jobs and those of its rows in step.
document.addEventListener('change', ({target}) => {
  const page = target.form?.querySelector('[data-ticks=page]');
  if (!page) return;
  const all = target.form.querySelector('[data-ticks=all]');
  const rows = [...target.form.querySelectorAll('[name=job]')];
  if (target.dataset.ticks) rows.forEach((row) => (row.checked = target.checked));
  page.checked = rows.every((row) => row.checked);
  if (all && !rows.some((row) => row.checked)) all.checked = false;
});

// Back can bring a page out of the browser's memory, as it was left. It must be like a fresh one.
addEventListener('pageshow', (event) => {
  if (!event.persisted) return;
  document.querySelectorAll('form[role=search], form[data-live]').forEach((form) => form.reset());
  const once = crypto.getRandomValues(new Uint32Array(4)).join('');
  onceControls(document).forEach((each) => (each.value = once));
});

tellZone();
keepLive();
document.querySelectorAll('[data-log]').forEach(followLog);
document.querySelector('[aria-invalid=true]')?.focus();
if (document.querySelector('[data-retry]')) {
  repeat(async () => (await ask(location.href, 'text/html')).status !== 503 && location.reload(), 1000);
}

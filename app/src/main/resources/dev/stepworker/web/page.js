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

async function ask(url, accept) {
  return fetch(url, {headers: {'X-Live': '1', Accept: accept}, signal: AbortSignal.timeout(20000)});
}

// Runs the work about once a second, and less often while it is slow or nobody looks.
async function repeat(work, first) {
  for (await rest(first); ; ) {
    const start = performance.now();
    if (!document.hidden) {
      await work().catch(() => showOutage('The server is not answering, so this page may be out of date. It keeps trying.'));
    }
    await rest(Math.min(5000, Math.max(800, 3 * (performance.now() - start))));
  }
}

// Swaps the parts marked data-live for those of a fresh copy of the page, unless they are in use.
function keepLive() {
  const parts = new Map([...document.querySelectorAll('[data-live]')].map((part) => [part.id, part.outerHTML]));
  if (parts.size === 0) return;
  repeat(async () => {
    const answer = await ask(location.href, 'text/html');
    const fresh = new DOMParser().parseFromString(await answer.text(), 'text/html');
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
      if (next && next.outerHTML !== before && !inUse) {
        parts.set(id, next.outerHTML);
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
    const page = answer.ok ? await answer.json() : {};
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

document.addEventListener('change', (event) => {
  const name = event.target.dataset.all;
  if (name) {
    event.target.form.querySelectorAll(`[name="${name}"]`).forEach((box) => (box.checked = event.target.checked));
  }
});

tellZone();
keepLive();
document.querySelectorAll('[data-log]').forEach(followLog);
document.querySelector('[aria-invalid=true]')?.focus();
if (document.querySelector('[data-retry]')) {
  repeat(async () => (await ask(location.href, 'text/html')).status !== 503 && location.reload(), 1000);
}

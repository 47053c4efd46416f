// Sends the editor's form without leaving the page, so that the scroll position and the focus stay.
'use strict';

(() => {
  const form = () => document.getElementById('editor');
  if (!form()) return;
  const controls = () => [...form().querySelectorAll('input:not([type=hidden]), select, textarea')];
  const state = (control) => (control.type === 'checkbox' ? 'checked' : 'value');
  let queue = Promise.resolve();
  const waiting = [];
  let unsaved = false;
  let saved = false;

  function focusOn(target) {
    const inner = ['li button:enabled', 'input, select, textarea', 'button, summary'];
    const control = target.tabIndex >= 0 || target.hasAttribute('tabindex')
      ? target : inner.map((each) => target.querySelector(each)).find(Boolean);
    control?.focus({preventScroll: true});
    (target.offsetHeight < innerHeight / 2 ? target : control)?.scrollIntoView({block: 'nearest'});
  }

  function show(next, before, failed) {
    const active = document.activeElement;
    const caret = next.dataset.caret || active.selectionStart;
    const typedSince = controls().filter((each) => before.get(each) !== each[state(each)]);
    const unfolded = [...form().querySelectorAll('details[id][open]')];
    const top = scrollY;
    form().replaceWith(next);
    unfolded.forEach((each) => document.getElementById(each.id)?.setAttribute('open', ''));
    for (const old of typedSince) {
      const fresh = document.getElementById(old.id);
      if (fresh) fresh[state(old)] = old[state(old)];
    }
    scrollTo(0, top);
    const mistake = failed && (next.querySelector('[aria-invalid=true], :not(.wrong) > .error') ?? next.querySelector('[role=alert]'));
    const target = mistake || document.getElementById(next.dataset.focus || active.id);
    if (target) focusOn(target);
    if (!mistake && caret && target?.selectionStart != null) target.setSelectionRange(caret, caret);
  }

  async function download(answer) {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(await overNetwork(answer.blob()));
    link.download = answer.headers.get('Content-Disposition').match(/filename="(.*)"/)[1];
    link.click();
  }

  async function send(move, caret) {
    if (saved) return;
    const body = new URLSearchParams([...new FormData(form()), ['do', move], ['caret', caret ?? '']]);
    const before = new Map(controls().map((each) => [each, each[state(each)]]));
    const answer = await overNetwork(fetch(form().action, {method: 'POST', body, headers: {'X-Live': '1'}}));
    if (answer.redirected) {
      saved = true;
      location.assign(answer.url);
      return;
    }
    if (answer.headers.has('Content-Disposition')) {
      showOutage('');
      return download(answer);
    }
    const page = new DOMParser().parseFromString(await overNetwork(answer.text()), 'text/html');
    // A sign-in in another tab has begun a new session, with its own CSRF token.
    const csrf = page.querySelector('[name=csrf]')?.value;
    if (answer.status === 403 && csrf && csrf !== body.get('csrf')) {
      document.querySelectorAll('[name=csrf]').forEach((each) => (each.value = csrf));
      return send(move, caret);
    }
    const next = page.getElementById('editor');
    if (next) show(next, before, !answer.ok);
    showOutage(next ? '' : `That did not work, and your entries are still here. ${answer.status === 401
      ? 'Sign in again in another tab.' : page.querySelector('main .empty [role=alert]')?.textContent ?? ''}`);
  }

  function enqueue(move, caret) {
    // On a slow line people press again. Only these moves can be meant twice.
    if (waiting.includes(move) && !/^(refresh|test|save|up|down)\b/.test(move)) return;
    unsaved ||= move !== 'export';
    waiting.push(move);
    document.body.ariaBusy = true;
    queue = queue.then(() => send(move, caret))
      .catch((error) => showFailure(error, 'The server is not answering. Your entries are still here, so try again in a moment.'))
      .then(() => {
        waiting.shift();
        document.body.ariaBusy = waiting.length > 0;
      });
  }

  document.addEventListener('submit', (event) => {
    if (event.target !== form()) return;
    const move = event.submitter?.value ?? 'refresh';
    event.preventDefault();
    const at = document.activeElement.id;
    const onEnter = at === 'pick/name' ? 'enter' : at.startsWith('sample/') ? 'test' : move;
    enqueue(move === 'refresh' ? onEnter : move, document.getElementById(event.submitter?.dataset.for)?.selectionStart);
  });

  // Only these choices change which fields there are.
  document.addEventListener('change', (event) => {
    if (event.target.matches('[data-steers] select')) enqueue('refresh');
  });
  document.addEventListener('toggle', (event) => {
    if (event.target.matches('.menu[open]')) event.target.scrollIntoView({block: 'nearest'});
  }, true);
  document.addEventListener('input', () => (unsaved = true));
  document.addEventListener('click', (event) => event.target.id === 'cancel' && (unsaved = false));
  document.addEventListener('keydown', (event) => {
    if (event.key !== 'Escape') return;
    const menu = event.target.closest('.menu[open]');
    menu?.removeAttribute('open');
    menu?.firstElementChild.focus();
    if (event.target.closest('#picker')) enqueue('close');
  });
  // Back can bring a draft out of the browser's memory that has been saved, and takes no more moves.
  addEventListener('pageshow', (event) => event.persisted && saved && location.reload());
  addEventListener('beforeunload', (event) => unsaved && !saved && event.preventDefault());
})();

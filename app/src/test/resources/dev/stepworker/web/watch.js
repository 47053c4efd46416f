// Runs before each page's own scripts in the browser tests, and writes what it finds to the console.
(() => {
  // Live pages ask four times as often, so that even a short visit sees them do it.
  const setTimer = setTimeout;
  window.setTimeout = (work, millis) => setTimer(work, millis / 4);

  const reported = new Set();
  const report = (text) => reported.has(text) || (reported.add(text), console.error(text));
  new MutationObserver(() => {
    if (document.readyState === 'loading') return;
    look();
  }).observe(document, {subtree: true, childList: true, attributes: true, characterData: true});
  addEventListener('DOMContentLoaded', look);

  function look() {
    for (const notice of document.querySelectorAll('.notice.warning, .notice.danger, [role=alert]')) {
      if (notice.checkVisibility()) report(`notice: ${notice.textContent.replace(/\s+/g, ' ')}`);
    }
    for (const control of document.querySelectorAll('form :is(input, select, textarea, button, fieldset, img)')) {
      for (const name of [control.name, control.id]) {
        if (name in HTMLFormElement.prototype) report(`the control '${name}' hides a property of its form`);
      }
    }
  }
})();

// A link to a live lesson uses the live tab as it is, if there is one. Loading it again would stop Python.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a.hm-live");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  try {
    const tab = window.open("", link.target); // with no such tab, a blank one, which the link then fills
    if (tab.location.pathname !== link.pathname || !tab.hatmatrixOpen) return;
    tab.hatmatrixOpen(link.search);
    tab.focus();
    event.preventDefault();
  } catch {} // the tab has gone to another site, so the link loads it in the usual way
});

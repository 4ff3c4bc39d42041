// Light or dark: the system's choice until the reader makes another. It is no module, so that it
// runs before the first paint.
{
  const KEY = "limnopulse-theme";
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  const systemTheme = () => (system.matches ? "dark" : "light");

  /** @returns {Storage | null} null where the browser forbids storage */
  const storage = () => {
    try {
      return localStorage;
    } catch {
      return null;
    }
  };

  /** @param {string} [theme] */
  const show = (theme = storage()?.getItem(KEY) ?? systemTheme()) => {
    const changed = root.dataset.theme !== theme;
    root.dataset.theme = theme;
    document.querySelector("button.theme")?.setAttribute("aria-pressed", String(theme === "dark"));
    if (changed) document.dispatchEvent(new Event("themechange"));
  };

  const toggle = () => {
    const theme = root.dataset.theme === "dark" ? "light" : "dark";
    if (theme === systemTheme()) storage()?.removeItem(KEY);
    else storage()?.setItem(KEY, theme);
    show(theme);
  };

  show();
  system.addEventListener("change", () => show());
  document.addEventListener("DOMContentLoaded", () => {
    const button = document.querySelector("button.theme");
    button.hidden = false;
    button.addEventListener("click", toggle);
    show();
  });
}

// The right of the header: the region, own data, sharing, the theme and help.

import { button } from "./dom.js";

const THEME_KEY = "ambusim.theme";

function themeButton(app) {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const apply = (theme) => {
    app.element.dataset.theme = theme;
    element.setAttribute("aria-pressed", theme === "dark");
  };
  const flip = () => {
    apply(app.element.dataset.theme === "dark" ? "light" : "dark");
    localStorage.setItem(THEME_KEY, app.element.dataset.theme);
  };
  const element = button("Dark theme", flip, { icon: "moon", kind: "quiet.square" });
  apply(localStorage.getItem(THEME_KEY) ?? system);
  return element;
}

export function headerTools(app) {
  return [themeButton(app)];
}

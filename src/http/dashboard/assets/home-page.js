// The first page: an example of each kind.

import { example, submit } from "./api.js";
import { button, element, errorLine } from "./dom.js";
import { KINDS } from "./kinds.js";

export function homePage() {
  const problems = errorLine();
  const cards = Object.entries(KINDS).map(([kind, { name, purpose }]) => {
    const solve = () => problems.attempt(async () => submit(await example(kind)));
    return element(
      "section",
      { className: "card", ariaLabel: name },
      element("img", { src: `/assets/${kind}.svg`, alt: "" }),
      element("h2", {}, name),
      element("p", { className: "hint" }, purpose),
      element(
        "div",
        { className: "bar" },
        button("Solve the example", solve, { className: "primary" }),
        element("a", { href: kind === "nesting" ? "#/order" : `#/new/${kind}` }, "Use your own"),
      ),
    );
  });
  return [
    element("h1", {}, "Layouts that you can cut"),
    element("p", { className: "hint" }, "Every answer is verified, and says how far from the best it can be."),
    problems.node,
    element("div", { className: "cards" }, ...cards),
  ];
}

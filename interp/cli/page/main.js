// Opens the kind of page that the data is for.
/* global byId, readData, setUpTheme, showUnification, showOutline */
"use strict";

const QUESTIONS = {unify: "Unify", why: "Why", why_not: "Why not", tree: "Search tree of"};

function main() {
  const data = readData();
  setUpTheme();
  byId("question").textContent = QUESTIONS[data.question];
  byId("query").textContent = data.query;
  if (data.question === "unify") showUnification(data);
  else showOutline(data);
}

main();

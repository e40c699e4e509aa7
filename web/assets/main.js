const words = new URLSearchParams(location.search).get("q");
if (words) {
  const reply = await (await fetch(`api/v1/search?q=${encodeURIComponent(words)}`)).json();
  for (const answer of reply.answers) {
    const item = document.createElement("li");
    item.textContent = answer.nodes.map((node) => node.label).join(" · ");
    document.getElementById("answers").append(item);
  }
}

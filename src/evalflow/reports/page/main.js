document.getElementById("theme").addEventListener("click", () => {
  const theme = document.documentElement.dataset;
  const isDark = theme.theme ? theme.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  theme.theme = isDark ? "light" : "dark";
});
renderReport(document.getElementById("report"), JSON.parse(document.getElementById("data").textContent), { header: false });

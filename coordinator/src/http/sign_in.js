// Hands the token to the browser as a password. sign_in.rs says why.

const form = document.forms[0];

/** Only XMLHttpRequest can give a password that the browser then keeps for this address. */
function keepAsPassword(token) {
  return new Promise((done) => {
    const request = new XMLHttpRequest();
    request.open("GET", "/sign-in", true, "mombo", token);
    request.onloadend = done;
    request.send();
  });
}

async function isAdmitted(headers) {
  return (await fetch("/", { method: "HEAD", headers }).catch(() => null))?.ok;
}

async function signIn(token) {
  // It is tried first, since a wrong password would bring up the browser's own question.
  if (!token || !(await isAdmitted({ Authorization: `Bearer ${token}` }))) return false;
  await keepAsPassword(token);
  if (!(await isAdmitted({}))) return false;
  // A browser forgets the password when it is closed, and a bookmark should still work.
  localStorage.setItem("mombo-token", token);
  location.reload();
  return true;
}

async function signInUnasked() {
  const linked = new URLSearchParams(location.hash.slice(1)).get("token");
  history.replaceState(null, "", location.pathname + location.search);
  const isIn = (await signIn(linked)) || (await signIn(localStorage.getItem("mombo-token")));
  document.body.hidden = isIn;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  document.getElementById("wrong").hidden = await signIn(form.elements.token.value.trim());
});
addEventListener("hashchange", signInUnasked);
signInUnasked();

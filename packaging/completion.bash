# shellcheck shell=bash
# Completion for bash. It reads --help, and so knows whatever the installed release does.

# Prints the commands that a help text lists, under whatever headings.
_plimsoll_commands() {
  awk '/^[A-Z].*:$/ { listed = $0 !~ /^(Positionals|Examples):/ }
       listed && /^  [a-z]/ { print $1 }' <<<"$1"
}

_plimsoll() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  local command=("${COMP_WORDS[0]}") given help choices
  help=$("${command[@]}" --help 2>/dev/null)
  for given in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if grep -qxF -- "$given" < <(_plimsoll_commands "$help"); then
      command+=("$given")
      help=$("${command[@]}" --help 2>/dev/null)
    fi
  done

  if [[ $word == -* ]]; then
    choices=$(grep -oE '^  (  )?(-h,)?--[a-z-]+' <<<"$help" | grep -oE -- '--[a-z-]+')
  elif [[ $before == --* ]]; then
    choices=$(awk -v flag="$before" '$1 == flag && $2 ~ /^[a-z_|]+\|[a-z_]+$/ { print $2 }' <<<"$help")
  else
    choices=$(_plimsoll_commands "$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "${choices//|/ }" -- "$word")
}

complete -o default -F _plimsoll plimsoll

# shellcheck shell=bash
# Completion for bash. It reads --help, and so knows whatever the installed release does.

_plimsoll() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  local command=("${COMP_WORDS[0]}") given help choices
  help=$("${command[@]}" --help 2>/dev/null)
  for given in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ ${help#*Subcommands:} != "$help" && ${help#*Subcommands:} == *$'\n'"  $given "* ]]; then
      command+=("$given")
      help=$("${command[@]}" --help 2>/dev/null)
    fi
  done

  if [[ $word == -* ]]; then
    choices=$(grep -oE '^ +(-h,)?--[a-z-]+' <<<"$help" | grep -oE -- '--[a-z-]+')
  elif [[ $before == --* ]]; then
    choices=$(awk -v flag="$before" '$1 == flag && $2 ~ /^[a-z_|]+\|[a-z_]+$/ { print $2 }' <<<"$help")
  else
    choices=$(awk '/^Subcommands:/ { listed = 1 } listed && /^  [a-z]/ { print $1 }' <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "${choices//|/ }" -- "$word")
}

complete -o default -F _plimsoll plimsoll

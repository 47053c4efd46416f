# Completes the worker command in bash.
# shellcheck shell=bash

# Sets the options of command $1, those that take a value, and the words for its argument $2.
_worker_model() {
  options='' valued='' words=''
  case $1 in
    # The build writes the commands here.
  esac
}

_worker() {
  local current=${COMP_WORDS[COMP_CWORD]} command='' option='' position=1 options valued words word
  _worker_model '' 1
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $word == = ]]; then # bash splits name=value into three words
      option=${option:-=}
    elif [[ $option ]]; then
      option=''
    elif [[ $word == -* ]]; then
      [[ " $valued " == *" $word "* ]] && option=$word
    elif [[ $command ]]; then
      _worker_model "$command" $((++position))
    else
      command=$word
      _worker_model "$command" 1
    fi
  done
  if [[ $option ]]; then
    _worker_model "$command" "$option"
    current=${current#=}
  elif [[ $current == -* ]]; then
    words=$options
  fi
  # shellcheck disable=SC2207 # No word holds a space, and macOS's bash has no mapfile.
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}

complete -o default -F _worker worker

#compdef worker

local curcontext=$curcontext state state_descr line
local -A opt_args
local -a specs

_worker_model() {
  case $1 in
    # The build writes the commands here.
    *) specs=() ;;
  esac
}

_worker_model ''
_arguments -C $specs '*:: :->arguments' && return
[[ $state == arguments ]] || return
curcontext=${curcontext%:*:*}:worker-$words[1]:
_worker_model $words[1]
_arguments $specs '*: :_files'

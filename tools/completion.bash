# shellcheck shell=bash
# Bash completion for ccdtg. Commands, options and their values come from the program's own help.

_ccdtg() {
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} help choices i
    for ((i = 2; i < COMP_CWORD; i++)); do
        if [[ ${COMP_WORDS[i]} == -- ]]; then
            declare -F _command_offset >/dev/null && _command_offset $((i + 1))
            return
        fi
    done
    # Bash splits --mode=draft into three words.
    [[ $word == = ]] && word=
    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}

    if ((COMP_CWORD == 1)); then
        choices="$("$1" --help | sed -nE 's/^  ([a-z]+) .*/\1/p') --help --version"
    else
        help=$(LC_ALL=C "$1" "${COMP_WORDS[1]}" --help-all 2>/dev/null)
        if [[ $word == -* ]]; then
            choices=$(sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' <<<"$help")
        elif [[ $option =~ ^--[a-z-]+$ ]]; then
            choices=$(sed -nE "s/^  $option=VALUE .*: ([a-z0-9, -]+) \[.*/\1/p" <<<"$help" | tr -d ,)
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$word")
}

complete -o default -F _ccdtg ccdtg

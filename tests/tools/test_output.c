/* How commands treat whatever is already at an output's path, and signals that come as they
 * write. */
#include "tests/support/suite.h"

/* Root may write anywhere and give files away, unless it gives those powers up. */
#define AS_USER                                                                                    \
    "$( ((EUID)) || echo setpriv --{bounding-set,inh-caps}=-dac_override,-chown,-fowner) "

#define SMALL "--sensor icx056ak --scene dark --effects none --n-threads 1"
#define TRACE "ccdtg trace --lines 0-3 --signals XV1,ED0 -o "

/* Runs `script` in a folder of its own, and stops at the first command that fails. */
static void check_script(const char *script)
{
    const Run result =
        run("cd $(mktemp -d -p .) && set -eE && trap 'echo \"failed: $BASH_COMMAND\"' ERR\n"
            "refused() { local text=$1 status=0; shift; \"$@\" 2> refusal || status=$?; "
            "((status == 2)) && grep -q \"$text\" refusal; }\n%s",
            script);
    /* So that a user can remove it. */
    run_ok("chmod -R u+w .");
    ck_assert_msg(result.status == 0, "%.900s %.900s in %.1500s", result.out, result.err, script);
}

/* Each command writes the file beside it, in the folder "out". */
static const char *const WRITERS[][2] = {
    {"trace --mode af2 --lines 0-3 -o out/t.vcd", "t.vcd"},
    {"capture " SMALL " -f dng -o out", "frame-000000.dng"},
};

/* In these, `write` runs the command, $f is its file, and "good" has the bytes that are due. */
static const char *const PLACES[] = {
    "echo old > target; ln -s ../target $f; write; test -L $f; cmp good target",
    "mkdir d; ln -s ../d/link $f; ln -s absent d/link; write; test -L $f; cmp good d/absent",
    "ln -s absent/x $f; refused 'No such file' write; test -L $f",
    "ln -s ${f#out/} $f; refused 'levels of symbolic links' write; test -L $f",
    "seq 99999 > $f; ln $f other; write; test $f -ef other; cmp good other",
    "echo old > $f; chmod 751 $f; umask 77; write; cmp good $f; test $(stat -c %a $f) = 751",
    "umask 27; write; test $(stat -c %a $f) = 640",
    /* Only root can make another user's file. */
    "((EUID)) && exit; give_away $f; ccdtg $words; test $(stat -c %u:%g $f) = 12:34",
    "((EUID)) && exit; give_away $f; write; cmp good $f; test $(stat -c %u:%g $f) = 12:34",
    "echo old > $f; chmod 444 $f; refused 'Permission denied' write; test $(cat $f) = old",
    "write; seq 99999 > $f; chmod 555 out; TMPDIR=$PWD write; cmp good $f",
    "mkdir $f; refused 'Is a directory' write",
    "mkfifo $f; timeout 60 cat $f > got & write; test -p $f; wait $!; cmp good got",
    "ln -s /dev/null $f; write; test -L $f",
    "ln -s /dev/full $f; refused 'No space' write",
    "ln -s /dev/fd/3 $f; exec 3> held; write; cmp good /dev/fd/3",
    "ln -s /dev/stdout $f; echo first > got; write >> got; echo first | cat - good | cmp - got",
};

START_TEST(an_output_goes_where_a_shell_would_send_it)
{
    const char *const *writer = WRITERS[_i % G_N_ELEMENTS(WRITERS)];
    check_script(keep(g_strdup_printf(
        "words='%s' f=out/%s; write() { " AS_USER "ccdtg $words; }; "
        "give_away() { install -o 12 -g 34 -m 666 /dev/null $1; }; "
        "mkdir out; write; mv $f good; rm -f out/*\n%s\ntest -z \"$(find -name '*partial*')\"",
        writer[0], writer[1], PLACES[_i / G_N_ELEMENTS(WRITERS)])));
}
END_TEST

static const char *const NAMES[] = {
    "name=$(printf %0251d 0).vcd; " TRACE "$name; " TRACE "$name; cmp good.vcd $name; "
    "refused 'name too long' " TRACE "0$name",
    TRACE "- | cmp - good.vcd; " TRACE "/dev/stdout | cmp - good.vcd; " TRACE "/dev/null",
    TRACE "/dev/stdout > got; cmp got good.vcd",
    TRACE ">(cat > got); wait $!; cmp got good.vcd",
    "ccdtg replay good.vcd -n 1 -o file.vcd > log; ccdtg replay good.vcd -n 1 -o - 2> errors | "
    "cmp - file.vcd; grep -q 'field 0' log; grep -q 'field 0' errors",
    "ccdtg replay - -n 1 -o file.vcd < good.vcd; ccdtg replay - -n 1 -o shut.vcd < good.vcd >&- || "
    "true; "
    "cmp file.vcd shut.vcd",
};

START_TEST(a_trace_takes_long_names_and_streams)
{
    check_script(keep(g_strconcat(TRACE "good.vcd\n", NAMES[_i], NULL)));
}
END_TEST

static const char *const OWN_INPUTS[] = {
    "ccdtg replay mine.vcd --trace mine.vcd",
    "ccdtg replay - --trace ./mine.vcd < mine.vcd",
    "ccdtg replay soft.vcd --trace out/../mine.vcd",
    "ccdtg replay mine.vcd --trace soft.vcd",
    "ccdtg replay mine.vcd --trace hard.vcd",
    "ccdtg replay mine.vcd >> mine.vcd",
    "ccdtg replay out/frame-000001.json --mode af2 --frames out",
    "ccdtg capture --mode af2 --scene-location scene -o out",
    "ccdtg capture --mode af2 --scene-location scene -o out -f pgm",
    "ccdtg replay <(echo 1ms end) --mode af2 --scene-location out/frame-000000.png --frames out",
    "ccdtg emva --scene-location scene --mode af2 -o out",
};

START_TEST(no_command_destroys_its_input)
{
    check_script(keep(g_strdup_printf(
        TRACE "mine.vcd; ln -s mine.vcd soft.vcd; ln mine.vcd hard.vcd; mkdir -p out/images; "
              "echo 1ms end > out/frame-000001.json; /usr/bin/convert rose: scene.png; mv "
              "scene.png scene; "
              "ln scene out/images/image000.png; ln scene out/frame-000000.png; "
              "[[ '%s' != *json* ]] || rm out/*.png; "
              "md5sum *.vcd scene out/frame* out/images/* > sums\nrefused 'is an input' %s\nmd5sum "
              "-c sums",
        OWN_INPUTS[_i], OWN_INPUTS[_i])));
}
END_TEST

static const struct {
    const char *older; /* how the older frame stands in "out" */
    const char *command;
    const char *stop;
} OVERWRITES[] = {
    {"cp old/* out", "capture -f dng -o", "signal=KILL"},
    {"cp old/* out", "capture -o", "signal=INT"},
    {"cp old/* out", "capture -o", "error=ENOSPC"},
    {"cp old/* linked; ln linked/* out", "capture -o", "signal=KILL"},
    {"cp old/* linked; ln -sr linked/* out", "replay script -n 1 --frames", "signal=KILL"},
};

/* strace stops the command at each call in turn that changes a file. A picture that then has facts
 * beside it must be the one that came with them. The leak checker cannot work under strace. */
START_TEST(a_picture_and_its_facts_never_disagree)
{
    check_script(keep(g_strdup_printf(
        "facts=frame-000000.json; words='%s' camera='" SMALL " --area picture'\n"
        "echo 1ms end > script; ccdtg capture -o old " SMALL "; ccdtg $words new $camera\n"
        "for call in write ftruncate /^unlink /^rename; do for ((n = 1; ; n++)); do\n"
        "  rm -rf out linked; mkdir out linked; %s\n"
        "  ASAN_OPTIONS=detect_leaks=0 strace -o calls -e $call -e inject=$call:%s:when=$n "
        "ccdtg $words out $camera &> /dev/null || stops=$((stops + 1))\n"
        "  for folder in out linked; do\n"
        "    test -s $folder/$facts || continue\n"
        "    cmp -s {$folder,old}/$facts && source=old || source=new\n"
        "    for file in $folder/*.{json,png,dng}; do\n"
        "      test ! -e $file || cmp $file $source/${file#*/}\n"
        "    done\n"
        "  done\n"
        "  [[ $(< calls) =~ INJECTED|SIGKILL|SIGINT ]] || break\n"
        "done; done; ((stops >= 3))",
        OVERWRITES[_i].command, OVERWRITES[_i].older, OVERWRITES[_i].stop)));
}
END_TEST

static const char *const OLDER_FILES[] = {
    /* Another format of the same frame. */
    "ccdtg capture " SMALL " -o out; cp out/*.png first; ccdtg capture " SMALL " -o out -f dng; "
    "cmp first out/*.png\n"
    "ccdtg capture " SMALL " -o out -f pgm --gain 6 2> errors; grep -q warning errors; cmp first "
    "out/*.png.old\n"
    "test \"$(ls out | cut -d. -f2- | xargs)\" = 'dng.old json pgm png.old'",
    /* The picture can be written, and its facts cannot. */
    "ccdtg capture " SMALL " -o out; cp -r out old; chmod 444 out/*.json\n"
    "refused 'json.*denied' " AS_USER "ccdtg capture " SMALL " --gain 6 -o out; diff -r old out",
    /* The first image cannot be written, and then the second. */
    "mkdir -p out/images/image001.png; echo old | tee "
    "out/{EMVA1288descriptor.txt,images/image000.png}; cp -r out old\n"
    "(ulimit -f 1; refused 'too large' ccdtg emva --mode af2 -o out); diff -r old out\n"
    "refused 'Is a directory' ccdtg emva --mode af2 -o out; test $(ls out) = images",
};

START_TEST(older_files_stay_whole_or_lose_their_facts)
{
    check_script(OLDER_FILES[_i]);
}
END_TEST

/* Descriptor 3 holds the FIFO "open" open, so that its reader or writer waits. "lone" has no peer.
 */
static const char *const WAITS[] = {
    "ccdtg replay - < open",
    "echo 1ms HTSG low >&3; ccdtg replay - -o t.vcd < open",
    "echo '$timescale 1 ns $end $var wire 1 ! HTSG $end $enddefinitions $end #5 0! #9' >&3; ccdtg "
    "replay open",
    "ccdtg replay lone",
    "ccdtg replay <(echo 3000s end) -o t.vcd --signals VD > open",
    "ccdtg capture -o out --scene-location lone",
    "ccdtg trace -o lone",
    "ccdtg trace -n 100 -o open",
    "mkdir out; mkfifo out/frame-000000.png; ccdtg capture " SMALL " -o out",
};

/* The signal comes once the command sleeps, and has a handler for SIGTERM. */
START_TEST(a_signal_ends_a_wait)
{
    check_script(keep(g_strdup_printf(
        "mkfifo open lone; exec 3<> open\n%s 2> errors &\n"
        "until grep -qzP '(?s)^Name:.ccdtg.*State:.S.*SigCgt:.\\w{12}[4-7]' /proc/$!/status; do "
        "kill -0 $!; sleep 0.01; done\n"
        "kill -%s $!; wait $! || status=$?\n"
        "((status == 2)); grep -q interrupted errors; test ! -e t.vcd; test -z \"$(find -name "
        "'*partial*')\"",
        WAITS[_i], _i % 2 ? "TERM" : "INT")));
}
END_TEST

static const char *const SIGNALS[] = {
    /* It waits for a reader of the second frame, so it is still running at the hang-up. */
    "mkdir out; mkfifo out/frame-000001.png; nohup ccdtg capture " SMALL " -o out -n 3 &\n"
    "until test -e out/frame-000000.json; do kill -0 $!; sleep 0.01; done\n"
    "kill -HUP $!; timeout 60 cat out/frame-000001.png > got; wait $!; test -s "
    "out/frame-000002.json",
    "env --default-signal=HUP ccdtg capture " SMALL " -o out -n 1000000 &\n"
    "until test -e out/frame-000000.json; do kill -0 $!; sleep 0.01; done\n"
    "kill -HUP $!; wait $! || status=$?; ((status == 2))",
    "mkdir out; env --default-signal=PIPE ccdtg replay <(echo 3000s end) -s VD -o out/t.vcd | head "
    "-1 || status=$?\n"
    "((status == 128 + 13)); test -z \"$(ls -A out)\"",
};

START_TEST(a_hang_up_and_a_closed_pipe_act_as_on_other_tools)
{
    check_script(SIGNALS[_i]);
}
END_TEST

static const char *const PRESET_FILES[] = {"top.vcd", "base.vcd", "lamp.vcd"};

START_TEST(no_command_destroys_a_file_of_its_preset)
{
    const Run result =
        run("printf '[ccdtg]\\npreset=base.vcd' > top.vcd && "
            "printf '[ccdtg]\\nilluminant-location=lamp.vcd' > base.vcd && "
            "printf '400,1\\n700,1' > lamp.vcd && ccdtg trace --preset top.vcd -o %s",
            PRESET_FILES[_i]);
    assert_contains(result.err, "is an input");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, no_command_destroys_a_file_of_its_preset, PRESET_FILES);
    tcase_add_loop_test(tests, an_output_goes_where_a_shell_would_send_it, 0,
                        G_N_ELEMENTS(WRITERS) * G_N_ELEMENTS(PLACES));
    ADD_TABLE_TEST(tests, a_trace_takes_long_names_and_streams, NAMES);
    ADD_TABLE_TEST(tests, no_command_destroys_its_input, OWN_INPUTS);
    ADD_TABLE_TEST(tests, a_picture_and_its_facts_never_disagree, OVERWRITES);
    ADD_TABLE_TEST(tests, older_files_stay_whole_or_lose_their_facts, OLDER_FILES);
    ADD_TABLE_TEST(tests, a_signal_ends_a_wait, WAITS);
    ADD_TABLE_TEST(tests, a_hang_up_and_a_closed_pipe_act_as_on_other_tools, SIGNALS);
}

/* Patches under the sanitizers. tests/python/test_dataset.py checks what is in them. */
#include "tests/support/shots.h"

/* Each reaches the corners of what a patch has to cope with. */
static const char *const RECIPES[] = {
    "--sensor icx252aq --vary distortion=-25,25 --vary lateral-color=-16..16 --vary olpf=0..4 "
    "--vary corner-blur=0..6",
    "--vary sensor=icx057ak,icx056ak,icx038 --vary defocus=0..300 --vary scene-fit=fill,pixel "
    "--flare 5 --crosstalk 4",
    "--vary mode=draft,af2,frame-b --sensor icx252ak --preset realistic --register-capacity 500 "
    "--burst 2",
    "--vary drive-faults=none,no-rg,swapped-v --vary h-transfer-inefficiency=0,0.01 --keep-level",
    "--sensor-location tiny.ini --vary binning=1,2,4 --vary distortion=-25..25 --vary "
    "scene-fit=fill,pixel --analog-clamp",
};

START_TEST(shards_give_the_bytes_of_one_run)
{
    run_ok("rm -rf photos one two && mkdir photos && convert rose: -resize 90x90! photos/a.png && "
           "convert rose: -resize 14x90! photos/b.jpg && "
           "printf "
           "'[sensor]\\ntiming=progressive\\nwidth=64\\nheight=66\\nblack-left=3\\nmosaic=none' > "
           "tiny.ini");
    run_ok("make() { ccdtg dataset photos --count 12 --patch 13 %s \"$@\"; }; make -o one && make "
           "-o two --shard 2/2 && make -o two --shard 1/2 && diff -r one two",
           RECIPES[_i]);
    ck_assert_str_eq(run_ok("cksum one/*-raw.npy | cut -d ' ' -f 1 | sort -u | wc -l"), "12\n");
}
END_TEST

START_TEST(a_full_disk_is_named_and_the_run_goes_on_later)
{
    run_ok("convert rose: rose.png && mkdir full && ln -s /dev/full full/000001-truth.npy.partial");
    const Run failed = run("ccdtg dataset rose.png -o full --count 3 --patch 40");
    ck_assert_int_eq(failed.status, 2);
    assert_contains(failed.err, "000001-truth.npy\": No space left");
    ck_assert_str_eq(
        run_ok(
            "ccdtg dataset rose.png -o full --count 3 --patch 40 && jq .index full/manifest.jsonl"),
        "0\n1\n2\n");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, shards_give_the_bytes_of_one_run, RECIPES);
    tcase_add_test(tests, a_full_disk_is_named_and_the_run_goes_on_later);
}

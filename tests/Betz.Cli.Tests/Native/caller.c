/* Teaches a model a constant, saves it at argv[1], and prints the next prediction of the reloaded copy. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "betz.h"

#define REFUSED(call, words) assert((call) == BETZ_INVALID && strstr(betz_last_error(), words))

int main(int argc, char **argv) {
    const char *settings[] = {"hidden=16,8", NULL}, *valueless[] = {"hidden", NULL};
    float input[3] = {1, 0, 2}, target[1] = {0.5f}, output[1];
    betz_model model, loaded;
    betz_info info;
    assert(argc == 2 && !*betz_last_error());
    assert(betz_create("cascade", 3, 1, 0.05, settings, 0, &model) == BETZ_OK);
    assert(betz_describe(model, &info) == BETZ_OK && !strcmp(info.decoder, "cascade") && info.bin_seconds == 0.05);
    assert(info.channels == 3 && info.outputs == 1 && info.learns_from_targets && !info.learns_from_reward);
    for (int bin = 0; bin < 2000; bin++) {
        assert(betz_predict(model, input, 3, output, 1) == BETZ_OK && betz_learn(model, target, 1) == 1);
    }
    assert(betz_save(model, argv[1]) == BETZ_OK);

    REFUSED(betz_create(NULL, 3, 1, 0.05, NULL, 0, &loaded), "NULL");
    REFUSED(betz_create("cascade", -3, 1, 0.05, NULL, 0, &loaded), "channels");
    REFUSED(betz_create("cascade", 3, 1, 0.05, valueless, 0, &loaded), "key=value");
    REFUSED(betz_load(argv[1], NULL), "NULL");
    REFUSED(betz_save(model, NULL), "NULL");
    REFUSED(betz_clone(model, NULL), "NULL");
    REFUSED(betz_describe(model, NULL), "NULL");
    REFUSED(betz_predict(model, NULL, 3, output, 1), "NULL");
    REFUSED(betz_predict(model, input, 3, NULL, 1), "NULL");
    REFUSED(betz_predict(model, input, 2, output, 1), "whole number");
    REFUSED(betz_predict(model, input, (size_t)-1, output, 1), "at most");
    REFUSED(betz_run(model, input, 3, NULL, output, 1), "NULL");
    REFUSED(betz_train(model, input, 3, target, 1, 0, NULL), "NULL");
    REFUSED(betz_learn(model, target, 0), "given 0");
    REFUSED(betz_adapt(model, 9), "BETZ_ADAPT");
    assert(betz_free(model) == BETZ_OK && betz_free(0) == BETZ_OK);
    REFUSED(betz_free(model), "freed");

    assert(betz_load(argv[1], &loaded) == BETZ_OK);
    REFUSED(betz_reset(model), "freed");
    assert(betz_predict(loaded, input, 3, output, 1) == BETZ_OK);
    printf("%.9g\n", output[0]);
    return betz_free(loaded);
}

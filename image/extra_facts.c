#include "image/extra_facts.h"

#include <string.h>

typedef struct {
    const char *name, *text;
    double *numbers;
    size_t count;
} ExtraFact;

struct CcdtgExtraFacts {
    GArray *list;
};

static void clear_fact(gpointer fact)
{
    g_free(((ExtraFact *)fact)->numbers);
}

CcdtgExtraFacts *extra_facts_new(void)
{
    CcdtgExtraFacts *facts = g_new(CcdtgExtraFacts, 1);
    facts->list = g_array_new(FALSE, FALSE, sizeof(ExtraFact));
    g_array_set_clear_func(facts->list, clear_fact);
    return facts;
}

void ccdtg_extra_facts_free(CcdtgExtraFacts *facts)
{
    if (facts)
        g_array_unref(facts->list);
    g_free(facts);
}

void extra_facts_add_text(CcdtgExtraFacts *facts, const char *name, const char *text)
{
    const ExtraFact fact = {.name = name, .text = text};
    g_array_append_val(facts->list, fact);
}

void extra_facts_add_numbers(CcdtgExtraFacts *facts, const char *name, const void *doubles,
                             size_t count)
{
    const ExtraFact fact = {
        .name = name, .numbers = g_memdup2(doubles, count * sizeof(double)), .count = count};
    g_array_append_val(facts->list, fact);
}

const char *ccdtg_extra_facts_name(const CcdtgExtraFacts *facts, size_t index)
{
    return index < facts->list->len ? g_array_index(facts->list, ExtraFact, index).name : NULL;
}

static ExtraFact fact_named(const CcdtgExtraFacts *facts, const char *name)
{
    for (guint i = 0; i < facts->list->len; i++) {
        if (strcmp(g_array_index(facts->list, ExtraFact, i).name, name) == 0)
            return g_array_index(facts->list, ExtraFact, i);
    }
    return (ExtraFact){0};
}

const char *ccdtg_extra_facts_text(const CcdtgExtraFacts *facts, const char *name)
{
    return fact_named(facts, name).text;
}

const double *ccdtg_extra_facts_numbers(const CcdtgExtraFacts *facts, const char *name,
                                        size_t *count)
{
    const ExtraFact fact = fact_named(facts, name);
    if (count)
        *count = fact.count;
    return fact.numbers;
}

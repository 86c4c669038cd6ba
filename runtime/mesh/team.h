/* The ranks that build a mesh together, and how they pass plain records to one another.
 *
 * Numbered things, such as nodes, are dealt out in equal ranges, so any rank can tell the home of
 * one from its number. This is plain MPI: PetscSF counts the words of all records in a PetscInt,
 * which a large mesh overflows. Calls are collective unless they are inline; arrays that they
 * return are the caller's to free. */
#ifndef TIDEFORM_MESH_TEAM_H
#define TIDEFORM_MESH_TEAM_H

#include "mesh/mesh.h"
#include "mesh/problem.h"

/* A team of zeros is one rank alone, and needs no MPI. */
typedef struct {
    MPI_Comm comm;
    int rank, others;
} Team;

Team team_of(MPI_Comm comm);

static inline int team_size(Team team) {
    return team.others + 1;
}

/* Where a rank's range of the numbers below `total` starts. */
static inline int32_t team_start(Team team, int32_t total, int rank) {
    return (int32_t)((int64_t)total * rank / team_size(team));
}

static inline int32_t team_first(Team team, int32_t total) {
    return team_start(team, total, team.rank);
}

static inline Local team_count(Team team, int32_t total) {
    return team_start(team, total, team.rank + 1) - team_first(team, total);
}

static inline int team_home(Team team, int32_t total, int32_t number) {
    return (int)((((int64_t)number + 1) * team_size(team) - 1) / total);
}

void team_reduce(Team team, void *values, int count, MPI_Datatype type, MPI_Op operation);
int64_t team_sum(Team team, int64_t value);
int64_t team_before(Team team, int64_t value); /* the sum over the lower ranks */
void team_share(Team team, int root, void *bytes, size_t size);

/* Whether no rank has found a problem. */
bool team_agree(Team team, const Problem *problem);

/* The way from each of a rank's items to another rank, and back. */
typedef struct {
    Team team;
    Local sent, received;
    Local *slot;   /* [sent]: the item's place among those that leave */
    int *out, *in; /* [rank]: how many go there and come from there; then where they start */
} Post;

/* Item i goes to the rank to[i], or to the home of numbers[i]. */
Post post_to(Team team, Local count, const int32_t *to);
Post post_home(Team team, int32_t total, Local count, const int32_t *numbers);

/* What arrives, in the order of the ranks that sent it, and then in theirs. */
void *post_send(const Post *post, const void *items, size_t size);
/* Takes an answer for each item that arrived, and gives one for each that was sent. */
void *post_reply(const Post *post, const void *answers, size_t size);
void post_clear(Post *post);

/* The rows numbers[count] of a table that is dealt out. */
void *team_fetch(Team team, int32_t total, const void *table, size_t size, Local count,
                 const int32_t *numbers);

/* The reverse: makes such a table of rows that are anywhere. Those with one number are equal. */
void *team_settle(Team team, int32_t total, const void *rows, size_t size, Local count,
                  const int32_t *numbers);

/* Deals out rows that follow each other from rank to rank. It frees them. */
void *team_deal(Team team, void *rows, size_t size, Local count);

#endif

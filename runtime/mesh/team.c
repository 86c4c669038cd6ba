#include "mesh/team.h"

#include <string.h>

#include "base/memory.h"

Team team_of(MPI_Comm comm) {
    Team team = {.comm = comm};
    MPI_Comm_rank(comm, &team.rank);
    MPI_Comm_size(comm, &team.others);
    team.others--;
    return team;
}

void team_reduce(Team team, void *values, int count, MPI_Datatype type, MPI_Op operation) {
    if (team.others)
        (void)MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, team.comm);
}

int64_t team_sum(Team team, int64_t value) {
    team_reduce(team, &value, 1, MPI_INT64_T, MPI_SUM);
    return value;
}

int64_t team_before(Team team, int64_t value) {
    int64_t end = value;
    if (team.others)
        MPI_Scan(&value, &end, 1, MPI_INT64_T, MPI_SUM, team.comm);
    return end - value;
}

void team_share(Team team, int root, void *bytes, size_t size) {
    if (team.others)
        (void)MPI_Bcast(bytes, (int)size, MPI_BYTE, root, team.comm);
}

bool team_agree(Team team, const Problem *problem) {
    return team_sum(team, problem->found) == 0;
}

Post post_to(Team team, Local count, const int32_t *to) {
    int ranks = team_size(team);
    Post post = {team, count, 0, NEW(Local, count), NEW(int, 2 * ranks), NEW(int, 2 * ranks)};
    for (Local i = 0; i < count; i++)
        post.slot[i] = post.out[to[i]]++;
    post.in[0] = count;
    if (team.others)
        (void)MPI_Alltoall(post.out, 1, MPI_INT, post.in, 1, MPI_INT, team.comm);
    for (int r = 0, sent = 0; r < ranks; r++) {
        post.out[ranks + r] = sent;
        post.in[ranks + r] = post.received;
        sent += post.out[r];
        post.received += post.in[r];
    }
    for (Local i = 0; i < count; i++)
        post.slot[i] += post.out[ranks + to[i]];
    return post;
}

Post post_home(Team team, int32_t total, Local count, const int32_t *numbers) {
    int32_t *to = NEW(int32_t, count);
    for (Local i = 0; i < count; i++)
        to[i] = team_home(team, total, numbers[i]);
    Post post = post_to(team, count, to);
    free(to);
    return post;
}

static char *exchange(Team team, const void *items, const int *out, const int *in, Local arriving,
                      size_t size) {
    char *arrived = allocate((size_t)arriving, size);
    if (!team.others)
        return memcpy(arrived, items, (size_t)arriving * size);
    int ranks = team_size(team);
    MPI_Datatype item;
    MPI_Type_contiguous((int)size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    (void)MPI_Alltoallv(items, out, out + ranks, item, arrived, in, in + ranks, item, team.comm);
    MPI_Type_free(&item);
    return arrived;
}

void *post_send(const Post *post, const void *items, size_t size) {
    char *sorted = allocate((size_t)post->sent, size);
    for (Local i = 0; i < post->sent; i++)
        memcpy(sorted + post->slot[i] * size, (const char *)items + i * size, size);
    char *arrived = exchange(post->team, sorted, post->out, post->in, post->received, size);
    free(sorted);
    return arrived;
}

void *post_reply(const Post *post, const void *answers, size_t size) {
    char *sorted = exchange(post->team, answers, post->in, post->out, post->sent, size);
    char *items = allocate((size_t)post->sent, size);
    for (Local i = 0; i < post->sent; i++)
        memcpy(items + i * size, sorted + post->slot[i] * size, size);
    free(sorted);
    return items;
}

void post_clear(Post *post) {
    free(post->slot);
    free(post->out);
    free(post->in);
}

void *team_fetch(Team team, int32_t total, const void *table, size_t size, Local count,
                 const int32_t *numbers) {
    Post post = post_home(team, total, count, numbers);
    int32_t *asked = post_send(&post, numbers, sizeof *numbers), first = team_first(team, total);
    char *answers = allocate((size_t)post.received, size);
    for (Local i = 0; i < post.received; i++)
        memcpy(answers + i * size, (const char *)table + (asked[i] - first) * size, size);
    free(asked);
    void *rows = post_reply(&post, answers, size);
    free(answers);
    post_clear(&post);
    return rows;
}

void *team_settle(Team team, int32_t total, const void *rows, size_t size, Local count,
                  const int32_t *numbers) {
    Post post = post_home(team, total, count, numbers);
    int32_t *places = post_send(&post, numbers, sizeof *numbers), first = team_first(team, total);
    char *arrived = post_send(&post, rows, size);
    char *table = allocate((size_t)team_count(team, total), size);
    for (Local i = 0; i < post.received; i++)
        memcpy(table + (places[i] - first) * size, arrived + i * size, size);
    free(arrived);
    free(places);
    post_clear(&post);
    return table;
}

/* How many of the numbers [first, first + count) lie in [start, end). */
static int overlap(int32_t first, Local count, int32_t start, int32_t end) {
    return PetscMax(0, PetscMin(first + count, end) - PetscMax(first, start));
}

/* The order is kept, so the rows leave from where they are: one rank may hold them all. */
void *team_deal(Team team, void *rows, size_t size, Local count) {
    if (!team.others)
        return rows;
    int ranks = team_size(team), *out = NEW(int, 2 * ranks), *in = NEW(int, 2 * ranks);
    int32_t total = (int32_t)team_sum(team, count), first = (int32_t)team_before(team, count);
    for (int r = 0; r < ranks; r++)
        out[r] = overlap(first, count, team_start(team, total, r), team_start(team, total, r + 1));
    (void)MPI_Alltoall(out, 1, MPI_INT, in, 1, MPI_INT, team.comm);
    for (int r = 1; r < ranks; r++) {
        out[ranks + r] = out[ranks + r - 1] + out[r - 1];
        in[ranks + r] = in[ranks + r - 1] + in[r - 1];
    }
    void *dealt = exchange(team, rows, out, in, team_count(team, total), size);
    free(in);
    free(out);
    free(rows);
    return dealt;
}

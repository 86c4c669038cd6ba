/* Counts what a rank asks of MPI, through MPI's profiling interface. PETSc's own log misses the
 * messages of hypre. Load it with LD_PRELOAD; each rank prints one line as it ends. */
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_PERSISTENT = 1 << 14, MOST_RANKS = 1 << 12 };

typedef struct {
    MPI_Request request;
    double bytes;
} Persistent;

static double messages, bytes, reductions;
static Persistent persistent[MOST_PERSISTENT];
static int persistent_count;
/* Only ghost exchanges are persistent, so their destinations are the rank's neighbours. */
static bool neighbours[MOST_RANKS];

static double size_of(int count, MPI_Datatype type) {
    int size = 0;
    PMPI_Type_size(type, &size);
    return (double)count * size;
}

static void count_message(double size) {
    messages++;
    bytes += size;
}

static Persistent *find(MPI_Request request) {
    for (int i = 0; i < persistent_count; i++)
        if (persistent[i].request == request)
            return &persistent[i];
    return NULL;
}

#define SEND_PARAMETERS                                                                            \
    const void *data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm
#define SEND_ARGUMENTS data, count, type, to, tag, comm

int MPI_Send(SEND_PARAMETERS) {
    count_message(size_of(count, type));
    return PMPI_Send(SEND_ARGUMENTS);
}

int MPI_Isend(SEND_PARAMETERS, MPI_Request *request) {
    count_message(size_of(count, type));
    return PMPI_Isend(SEND_ARGUMENTS, request);
}

int MPI_Issend(SEND_PARAMETERS, MPI_Request *request) {
    count_message(size_of(count, type));
    return PMPI_Issend(SEND_ARGUMENTS, request);
}

int MPI_Send_init(SEND_PARAMETERS, MPI_Request *request) {
    if (persistent_count == MOST_PERSISTENT || to >= MOST_RANKS)
        return PMPI_Abort(comm, EXIT_FAILURE);
    const int status = PMPI_Send_init(SEND_ARGUMENTS, request);
    persistent[persistent_count++] = (Persistent){*request, size_of(count, type)};
    if (to >= 0)
        neighbours[to] = true;
    return status;
}

int MPI_Request_free(MPI_Request *request) {
    Persistent *known = find(*request);
    if (known)
        *known = persistent[--persistent_count];
    return PMPI_Request_free(request);
}

static void count_start(MPI_Request request) {
    const Persistent *known = find(request);
    if (known)
        count_message(known->bytes);
}

int MPI_Start(MPI_Request *request) {
    count_start(*request);
    return PMPI_Start(request);
}

int MPI_Startall(int count, MPI_Request requests[]) {
    for (int i = 0; i < count; i++)
        count_start(requests[i]);
    return PMPI_Startall(count, requests);
}

/* Every collective costs at least the latency of a reduction, and counts as one. */
#define COLLECTIVE(name, parameters, arguments)                                                    \
    int MPI_##name parameters {                                                                    \
        reductions++;                                                                              \
        return PMPI_##name arguments;                                                              \
    }

// clang-format off
COLLECTIVE(Allreduce, (const void *in, void *out, int n, MPI_Datatype t, MPI_Op op, MPI_Comm c),
           (in, out, n, t, op, c))
COLLECTIVE(Iallreduce, (const void *in, void *out, int n, MPI_Datatype t, MPI_Op op, MPI_Comm c,
                        MPI_Request *r), (in, out, n, t, op, c, r))
COLLECTIVE(Scan, (const void *in, void *out, int n, MPI_Datatype t, MPI_Op op, MPI_Comm c),
           (in, out, n, t, op, c))
COLLECTIVE(Reduce, (const void *in, void *out, int n, MPI_Datatype t, MPI_Op op, int root,
                    MPI_Comm c), (in, out, n, t, op, root, c))
COLLECTIVE(Bcast, (void *data, int n, MPI_Datatype t, int root, MPI_Comm c), (data, n, t, root, c))
COLLECTIVE(Barrier, (MPI_Comm c), (c))
COLLECTIVE(Allgather, (const void *in, int n, MPI_Datatype t, void *out, int m, MPI_Datatype u,
                       MPI_Comm c), (in, n, t, out, m, u, c))
COLLECTIVE(Allgatherv, (const void *in, int n, MPI_Datatype t, void *out, const int m[],
                        const int at[], MPI_Datatype u, MPI_Comm c), (in, n, t, out, m, at, u, c))
// clang-format on

int MPI_Finalize(void) {
    int rank = 0, count = 0;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int i = 0; i < MOST_RANKS; i++)
        count += neighbours[i];
    printf("traffic %d %.0f %.0f %.0f %d\n", rank, messages, bytes, reductions, count);
    fflush(stdout);
    return PMPI_Finalize();
}

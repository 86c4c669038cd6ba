#include "base/store.h"

#include <errno.h>
#include <hdf5.h>
#include <string.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/memory.h"

enum { PROBLEM_SIZE = 256, KIBIBYTE = 1024 };

struct Store {
    MPI_Comm comm;
    int rank, ranks;
    char *path;
    StoreMode mode;
    hid_t file;
    off_t reserved; /* on rank 0: the file can grow to this size */
    char problem[PROBLEM_SIZE];
};

/* ---- Failures */

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *error, void *problem) {
    if (depth == 0 && error->desc)
        snprintf(problem, PROBLEM_SIZE, "%.*s", (int)strcspn(error->desc, "\n"), error->desc);
    return 0;
}

static bool is_disk_error(int error) {
    return error == ENOSPC || error == EDQUOT || error == EFBIG || error == EIO || error == EACCES;
}

/* Passes on the result of an HDF5 call, and keeps the reason if it failed. */
static hid_t checked(Store *store, hid_t result) {
    if (result >= 0 || *store->problem)
        return result;
    bool from_disk = is_disk_error(errno);
    snprintf(store->problem, PROBLEM_SIZE, "%s", from_disk ? strerror(errno) : "HDF5 failed");
    if (!from_disk)
        H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, store->problem);
    return result;
}

static void check_system(Store *store, bool succeeded) {
    if (!succeeded && !*store->problem)
        snprintf(store->problem, PROBLEM_SIZE, "%s", strerror(errno));
}

/* Whether all is well on every rank; if not, all take the first rank's reason. */
static bool agree(Store *store) {
    int first = *store->problem ? store->rank : store->ranks;
    (void)MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, store->comm);
    if (first < store->ranks)
        (void)MPI_Bcast(store->problem, PROBLEM_SIZE, MPI_CHAR, first, store->comm);
    errno = 0;
    return first == store->ranks;
}

const char *store_problem(const Store *store) {
    return *store->problem ? store->problem : NULL;
}

static void release(hid_t id) {
    if (id >= 0)
        H5Idec_ref(id);
}

/* When a transfer fails on only some ranks, HDF5 has those skip collective calls that the others
 * wait in for ever. So such a failure must not get back to HDF5: these stand between it and MPI-IO,
 * by MPI's profiling interface, and end the job. */
static const char *shared_path = "a file";

static int watched(bool failed, const char *verb) {
    if (failed)
        fail_alone(EXIT_RUN_FAILED, NOWHERE,
                   "cannot %s %s: %s; earlier checkpoints are untouched, and --restart goes on "
                   "from the newest",
                   verb, shared_path, errno ? strerror(errno) : "MPI-IO failed");
    return MPI_SUCCESS;
}

int MPI_File_write_at(MPI_File fh, MPI_Offset offset, const void *buf, int count,
                      MPI_Datatype datatype, MPI_Status *status) {
    MPI_Status own;
    status = status == MPI_STATUS_IGNORE ? &own : status;
    int written = 0; /* Open MPI tells of a failure only by this */
    errno = 0;
    if (PMPI_File_write_at(fh, offset, buf, count, datatype, status) == MPI_SUCCESS)
        MPI_Get_count(status, datatype, &written);
    return watched(written != count, "write");
}

int MPI_File_read_at(MPI_File fh, MPI_Offset offset, void *buf, int count, MPI_Datatype datatype,
                     MPI_Status *status) {
    errno = 0; /* HDF5 may read past the end, so a short count is no failure */
    int code = PMPI_File_read_at(fh, offset, buf, count, datatype, status);
    return watched(code != MPI_SUCCESS || errno == EIO, "read");
}

int MPI_File_set_size(MPI_File fh, MPI_Offset size) {
    errno = 0;
    return watched(PMPI_File_set_size(fh, size) != MPI_SUCCESS, "write");
}

int MPI_File_sync(MPI_File fh) {
    errno = 0;
    return watched(PMPI_File_sync(fh) != MPI_SUCCESS, "write");
}

/* ---- Opening and closing */

/* HDF5 crashes as it shuts down if a file could not be closed. Started after MPI, it would shut
 * down inside MPI_Finalize, which every failure passes through. */
void store_initialise(void) {
    H5dont_atexit();
    H5open();
    /* Open MPI guards its shared file pointer, which HDF5 does not use, by a semaphore named for
     * the file's last part. A killed job can leave that taken, and hang the next. */
    setenv("OMPI_MCA_sharedfp", "^sm", 0);
}

bool store_recognise(const char *path) {
    static const char signature[] = "\211HDF\r\n\032\n";
    char start[sizeof signature] = "";
    FILE *file = disk_size(path) > 0 ? fopen(path, "rb") : NULL; /* a pipe must keep its bytes */
    if (!file)
        return false;
    size_t length = fread(start, 1, strlen(signature), file);
    fclose(file);
    return length > 0 && !strcmp(start, signature);
}

/* HDF5 cannot close a file once a write has failed, and some MPI libraries hide such failures. */
static bool reserve(Store *store, off_t bytes) {
    if (store->rank == 0 && !*store->problem) {
        check_system(store, disk_reserve(store->path, store->reserved, store->reserved + bytes));
        store->reserved += bytes;
    }
    return agree(store);
}

/* For HDF5's own structures, of which the list of the top group's names grows by doubling. */
static bool reserve_headroom(Store *store) {
    store->reserved = disk_size(store->path);
    const off_t least = (off_t)32 * KIBIBYTE, most = (off_t)4096 * KIBIBYTE;
    return reserve(store, PetscMin(least + store->reserved / 32, most));
}

static hid_t access_properties(const Store *store) {
    hid_t list = H5Pcreate(H5P_FILE_ACCESS);
    if (store->ranks > 1 && store->mode != STORE_READ) {
        shared_path = store->path;
        H5Pset_fapl_mpio(list, store->comm, MPI_INFO_NULL);
    }
    if (store->mode == STORE_CREATE_SEALED) {
        H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18);
        H5Pset_meta_block_size(list, 0); /* no gaps, which no checksum would cover */
        H5Pset_small_data_block_size(list, 0);
    }
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5Pset_file_locking(list, false, true); /* a viewer must not stop the run, nor the reverse */
#endif
    return list;
}

Store *store_open(MPI_Comm comm, const char *path, StoreMode mode) {
    Store *store = NEW(Store, 1);
    *store = (Store){.comm = comm, .path = format_text("%s", path), .mode = mode, .file = -1};
    MPI_Comm_rank(comm, &store->rank);
    MPI_Comm_size(comm, &store->ranks);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    if (mode == STORE_READ)
        check_system(store, access(path, R_OK) == 0);
    if (mode == STORE_READ ? !agree(store) : !reserve_headroom(store))
        return store;

    hid_t list = access_properties(store);
    bool exists = mode == STORE_READ || mode == STORE_APPEND;
    store->file = checked(
        store, exists ? H5Fopen(path, mode == STORE_READ ? H5F_ACC_RDONLY : H5F_ACC_RDWR, list)
                      : H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, list));
    release(list);
    if (agree(store) && !exists)
        reserve_headroom(store);
    return store;
}

/* HDF5 gives back the room that was claimed and not used only under MPI-IO. */
static void close_and_trim(Store *store) {
    hsize_t size = 0;
    checked(store, H5Fflush(store->file, H5F_SCOPE_LOCAL));
    checked(store, H5Fget_filesize(store->file, &size));
    checked(store, H5Fclose(store->file));
    if (!*store->problem && disk_size(store->path) > (off_t)size)
        check_system(store, truncate(store->path, (off_t)size) == 0);
}

char *store_close(Store *store) {
    if (store->file >= 0 && store->ranks == 1 && store->mode != STORE_READ)
        close_and_trim(store);
    else if (store->file >= 0)
        checked(store, H5Fclose(store->file));
    if (agree(store) && store->mode == STORE_CREATE_SEALED)
        check_system(store, disk_sync(store->path));
    char *problem = agree(store) ? NULL : format_text("%s", store->problem);
    shared_path = "a file";
    free(store->path);
    free(store);
    return problem;
}

/* ---- Attributes */

static hid_t memory_type(StoreType type) {
    return type == STORE_REAL      ? H5T_NATIVE_DOUBLE
           : type == STORE_INTEGER ? H5T_NATIVE_INT64
                                   : H5T_NATIVE_UCHAR;
}

void store_set(Store *store, const char *object, const char *name, StoreType type,
               const void *value) {
    if (*store->problem)
        return;
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute =
        checked(store, H5Acreate_by_name(store->file, object, name, memory_type(type), space,
                                         H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    checked(store, H5Awrite(attribute, memory_type(type), value));
    release(attribute);
    release(space);
    agree(store);
}

void store_get(Store *store, const char *object, const char *name, StoreType type, void *value) {
    if (*store->problem)
        return;
    hid_t attribute =
        checked(store, H5Aopen_by_name(store->file, object, name, H5P_DEFAULT, H5P_DEFAULT));
    hid_t space = checked(store, H5Aget_space(attribute));
    checked(store, H5Sget_simple_extent_npoints(space) == 1
                       ? H5Aread(attribute, memory_type(type), value)
                       : -1);
    release(space);
    release(attribute);
    agree(store);
}

void store_set_integer(Store *store, const char *object, const char *name, int64_t value) {
    store_set(store, object, name, STORE_INTEGER, &value);
}

int64_t store_get_integer(Store *store, const char *object, const char *name) {
    int64_t value = 0;
    store_get(store, object, name, STORE_INTEGER, &value);
    return value;
}

/* ---- Arrays */

/* The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). */
static uint64_t mix(uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
}

/* A sum over the elements, each mixed with its place, so that any partition gives the same. */
static int64_t checksum(const Store *store, const Slab *slab) {
    const unsigned char *bytes = slab->values;
    uint64_t sum = 0, first = (uint64_t)slab->first * (uint64_t)slab->columns;
    for (size_t i = 0; i < (size_t)slab->count * (size_t)slab->columns; i++) {
        uint64_t word = bytes[i];
        if (slab->type != STORE_BYTE)
            memcpy(&word, bytes + i * sizeof word, sizeof word);
        sum += mix(word + (first + i + 1) * 0x9e3779b97f4a7c15U);
    }
    (void)MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, store->comm);
    return (int64_t)sum;
}

static void transfer(Store *store, hid_t array, const Slab *slab) {
    if (slab->count == 0 || slab->columns == 0)
        return;
    hsize_t start[2] = {(hsize_t)slab->first, 0};
    hsize_t count[2] = {(hsize_t)slab->count, (hsize_t)slab->columns};
    hid_t type = memory_type(slab->type), in_memory = H5Screate_simple(2, count, NULL);
    hid_t in_file = checked(store, H5Dget_space(array));
    checked(store, H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, count, NULL));
    checked(store, store->mode == STORE_READ
                       ? H5Dread(array, type, in_memory, in_file, H5P_DEFAULT, slab->values)
                       : H5Dwrite(array, type, in_memory, in_file, H5P_DEFAULT, slab->values));
    release(in_file);
    release(in_memory);
}

static hid_t create_array(Store *store, const char *name, const Slab *slab) {
    hsize_t shape[2] = {(hsize_t)slab->rows, (hsize_t)slab->columns};
    hid_t space = H5Screate_simple(2, shape, NULL);
    hid_t link = H5Pcreate(H5P_LINK_CREATE), layout = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_create_intermediate_group(link, true);
    H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(layout, false);
    hid_t array = checked(store, H5Dcreate2(store->file, name, memory_type(slab->type), space, link,
                                            layout, H5P_DEFAULT));
    release(layout);
    release(link);
    release(space);
    return array;
}

void store_write(Store *store, const char *name, const Slab *slab) {
    const off_t element = slab->type == STORE_BYTE ? 1 : sizeof(double),
                header = (off_t)2 * KIBIBYTE;
    if (*store->problem || !reserve(store, slab->rows * slab->columns * element + header))
        return;
    hid_t array = create_array(store, name, slab);
    if (array >= 0) {
        transfer(store, array, slab);
        checked(store, H5Dclose(array));
    }
    if (agree(store) && store->mode == STORE_CREATE_SEALED)
        store_set(store, name, "checksum", STORE_INTEGER, &(int64_t){checksum(store, slab)});
}

void store_write_text(Store *store, const char *name, const char *text) {
    int32_t length = (int32_t)strlen(text);
    store_write(store, name,
                &(Slab){STORE_BYTE, length, 1, 0, store->rank == 0 ? length : 0, (void *)text});
}

bool store_has(Store *store, const char *name) {
    if (*store->problem)
        return false;
    bool found = checked(store, H5Aexists(store->file, name)) > 0;
    /* HDF5 answers only for the last part of a path. */
    char *path = format_text("%s/", name);
    bool linked = true;
    for (char *slash = strchr(path, '/'); slash && linked; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        linked = checked(store, H5Lexists(store->file, path, H5P_DEFAULT)) > 0;
        *slash = '/';
    }
    free(path);
    return agree(store) && (found || linked);
}

Slab store_shape(Store *store, const char *name, StoreType type) {
    hsize_t shape[2] = {0, 0};
    if (*store->problem)
        return (Slab){.type = type};
    hid_t array = checked(store, H5Dopen2(store->file, name, H5P_DEFAULT));
    hid_t space = checked(store, H5Dget_space(array));
    checked(store, H5Sget_simple_extent_ndims(space) == 2
                       ? H5Sget_simple_extent_dims(space, shape, NULL)
                       : -1);
    release(space);
    release(array);
    if (shape[0] > INT32_MAX || shape[1] > INT32_MAX ||
        shape[0] * shape[1] > (hsize_t)disk_size(store->path))
        snprintf(store->problem, PROBLEM_SIZE, "'%s' is larger than the file", name);
    if (!agree(store))
        return (Slab){.type = type};
    return (Slab){.type = type, .rows = (int64_t)shape[0], .columns = (int)shape[1]};
}

void store_read(Store *store, const char *name, const Slab *slab) {
    Slab stored = store_shape(store, name, slab->type);
    if (!*store->problem && (stored.rows != slab->rows || stored.columns != slab->columns))
        snprintf(store->problem, PROBLEM_SIZE, "'%s' has the wrong shape", name);
    if (*store->problem)
        return;
    hid_t array = checked(store, H5Dopen2(store->file, name, H5P_DEFAULT));
    transfer(store, array, slab);
    release(array);
    if (!agree(store))
        return;
    int64_t found = checksum(store, slab), expected = 0;
    store_get(store, name, "checksum", STORE_INTEGER, &expected);
    if (!*store->problem && found != expected)
        snprintf(store->problem, PROBLEM_SIZE, "'%s' does not match its checksum", name);
}

char *store_read_text(Store *store, const char *name) {
    Slab slab = store_shape(store, name, STORE_BYTE);
    char *text = NEW(char, slab.rows + 1);
    slab.columns = 1;
    slab.count = store->rank == 0 ? (int32_t)slab.rows : 0;
    slab.values = text;
    store_read(store, name, &slab);
    (void)MPI_Bcast(text, (int)slab.rows, MPI_CHAR, 0, store->comm);
    return text;
}

void store_prune(Store *store, bool (*unwanted)(const char *name, const void *context),
                 const void *context) {
    H5G_info_t top = {0};
    if (*store->problem)
        return;
    checked(store, H5Gget_info(store->file, &top));
    for (hsize_t i = top.nlinks; i-- > 0 && !*store->problem;) {
        char name[PROBLEM_SIZE] = "";
        checked(store, H5Lget_name_by_idx(store->file, ".", H5_INDEX_NAME, H5_ITER_INC, i, name,
                                          sizeof name, H5P_DEFAULT));
        if (!*store->problem && unwanted(name, context))
            checked(store, H5Ldelete(store->file, name, H5P_DEFAULT));
    }
    agree(store);
}

/*
 * What Java cannot express: software prefetch and non-temporal stores, for x86-64 with AVX2. Each routine handles one
 * batch, and knows nothing of joins. It keeps no state, never blocks and calls no library.
 *
 * All are called with six pointers and four integers, since the JVM spends milliseconds on linking each further signature.
 * The calling convention lets a routine ignore the arguments that it does not declare.
 */
#include <cpuid.h>
#include <immintrin.h>
#include <stdint.h>

#define AVX2 __attribute__((target("avx2,bmi")))

typedef uint64_t word;

/* Far enough to cover a miss in both the cache and the TLB. */
enum { PREFETCH_DISTANCE = 32 };

/* WriteCombiner.java has the same sizes. */
enum { LINE_BYTES = 64, LINE_WORDS = 8, BUFFER_BYTES = 512, BUFFER_STRIDE = BUFFER_BYTES + LINE_BYTES };

/* A destination of rows: where the next goes, where the room ends, and how many it has taken. */
typedef struct {
    word position, limit, rows, unused;
} cursor;

/* Two ranges that the caller reads for its next batch, with a word for each row. A prefetch never faults. */
typedef struct {
    const word *first, *second;
} upcoming;

static inline void prefetch_upcoming(upcoming next, long row) {
    if (next.first) __builtin_prefetch(next.first + row), __builtin_prefetch(next.second + row);
}

long tenon_is_supported(void) {
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE)) return 0;
    /* The system must save the wide registers. */
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & 6) == 6 && __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2) && (b & bit_BMI);
}

/* KeyHash.of in Java, which the tests of the tables hold it to. Between the loads it costs nothing. */
static inline word hash_of(word key, word seed) {
    word hash = (key ^ seed) * 0x9E3779B97F4A7C15;
    return (hash ^ hash >> 32) * 0xD6E8FEB86659FD93;
}

static inline word below(word hash, word range) { return (hash >> 32) * range >> 32; }

static inline const word *line_of(word key, const word *first, word lines, word seed) {
    const word *line = first + below(hash_of(key, seed), lines) * LINE_WORDS;
    __builtin_prefetch(line);
    return line;
}

AVX2 static inline void search_line(const word *line, word wanted, word *value, uint8_t *found) {
    __m256i equal = _mm256_cmpeq_epi64(_mm256_load_si256((const __m256i *)line), _mm256_set1_epi64x(wanted));
    unsigned places = _mm256_movemask_pd(_mm256_castsi256_pd(equal));
    *value = line[4 + (_tzcnt_u32(places) & 3)];
    *found = places;
}

/* A pass of its own: a store whose address waits for a cache miss would hold up the loads behind it. */
AVX2 static inline long list_zeros(const uint8_t *flags, long count, int32_t *rows) {
    long listed = 0, i = 0;
    for (; i + 64 <= count; i += 64) {
        const __m256i *block = (const __m256i *)(flags + i), zero = _mm256_setzero_si256();
        word low = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(block), zero));
        word high = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(block + 1), zero));
        for (word zeros = high << 32 | low; zeros; zeros &= zeros - 1) rows[listed++] = i + _tzcnt_u64(zeros);
    }
    for (; i < count; i++) rows[listed] = i, listed += !flags[i];
    return listed;
}

/* Looks for each word among the first four of its cache line, and takes the one that stands four further on. */
AVX2 long tenon_search_lines(const word *words, const word **homes, word *values, uint8_t *found, int32_t *missed,
        const upcoming *next, long count, const word *first, word lines, word seed) {
    long i = 0;
    for (long ahead = 0; ahead < count && ahead < PREFETCH_DISTANCE; ahead++) {
        homes[ahead] = line_of(words[ahead], first, lines, seed);
    }
    while (i + PREFETCH_DISTANCE + LINE_WORDS <= count) {
        prefetch_upcoming(*next, i);
#pragma GCC unroll 8
        for (int each = 0; each < LINE_WORDS; each++, i++) {
            homes[i + PREFETCH_DISTANCE] = line_of(words[i + PREFETCH_DISTANCE], first, lines, seed);
            search_line(homes[i], words[i], &values[i], &found[i]);
        }
    }
    for (long rest = i + PREFETCH_DISTANCE; rest < count; rest++) homes[rest] = line_of(words[rest], first, lines, seed);
    for (; i < count; i++) {
        if (i % LINE_WORDS == 0) prefetch_upcoming(*next, i);
        search_line(homes[i], words[i], &values[i], &found[i]);
    }
    long misses = list_zeros(found, count, missed);
    /* Linear probing goes on there. Where most words miss, most have no need to. */
    for (i = 0; i < misses && misses < count / 4; i++) __builtin_prefetch(homes[missed[i]] + LINE_WORDS);
    return misses;
}

/* Lists the words whose bits are set, of a bitmap that starts at min. Its bit at range, below 2^31, is clear. */
AVX2 long tenon_test_bits(const word *words, int32_t *rows, const int *bits, const upcoming *next, void *unused,
        void *unused_too, long count, word min, word range) {
    const __m256i sign = _mm256_set1_epi64x(INT64_MIN), least = _mm256_set1_epi64x(min), end = _mm256_set1_epi64x(range);
    long listed = 0, i = 0;
    for (; i + 64 <= count; i += 64) {
        word set = 0;
#pragma GCC unroll 8
        for (int at = 0; at < 64; at += LINE_WORDS) {
            prefetch_upcoming(*next, i + at);
            __m256i halves[2];
            for (int half = 0; half < 2; half++) {
                __m256i offsets = _mm256_loadu_si256((const __m256i *)(words + i + at) + half) - least;
                halves[half] = _mm256_blendv_epi8(end, offsets, (end ^ sign) > (offsets ^ sign));
            }
            /* The low halves of all eight, in order. */
            __m256 mixed = _mm256_shuffle_ps((__m256)halves[0], (__m256)halves[1], 0x88);
            __m256i offsets = _mm256_permute4x64_epi64((__m256i)mixed, 0xD8);
            __m256i cells = _mm256_i32gather_epi32(bits, _mm256_srli_epi32(offsets, 5), 4);
            set |= (word)_mm256_movemask_ps((__m256)_mm256_sllv_epi32(cells, ~offsets & _mm256_set1_epi32(31))) << at;
        }
        for (; set; set &= set - 1) rows[listed++] = i + _tzcnt_u64(set);
    }
    for (; i < count; i++) {
        word offset = words[i] - min < range ? words[i] - min : range;
        rows[listed] = i, listed += bits[offset / 32] >> offset % 32 & 1;
    }
    return listed;
}

/*
 * Copies, for each word, the first of sixteen slots that has its tag. Three stages run a prefetch distance apart, and hand
 * over in places: the hash, then the slot's address. The size of a slot stands in the upper half of the count.
 */
AVX2 long tenon_fetch_slots(const word *words, word *places, uint8_t *outcomes, const uint8_t *all_tags, char *copies,
        const upcoming *next, long count_and_bytes, const char *first, word homes, word seed) {
    const long count = (uint32_t)count_and_bytes;
    const word bytes = count_and_bytes >> 32;
    long hits = 0;
    for (long i = -2 * PREFETCH_DISTANCE; i < count; i++) {
        long hashed = i + 2 * PREFETCH_DISTANCE, tagged = i + PREFETCH_DISTANCE;
        if (hashed < count) {
            places[hashed] = hash_of(words[hashed], seed);
            __builtin_prefetch(all_tags + below(places[hashed], homes));
        }
        if ((word)tagged < (word)count) {
            word home = below(places[tagged], homes);
            uint8_t tag = places[tagged] >> 24;
            __m128i tags = _mm_loadu_si128((const __m128i *)(all_tags + home));
            unsigned vacant = _mm_movemask_epi8(_mm_cmpeq_epi8(tags, _mm_setzero_si128()));
            unsigned equal = _mm_movemask_epi8(_mm_cmpeq_epi8(tags, _mm_set1_epi8(tag + !tag)));
            word step = _tzcnt_u32(vacant | equal | 1 << 15), taken = ~vacant >> step & 1;
            const char *slot = first + ((home + step) & -taken) * bytes;
            for (word at = 0; at < bytes; at += LINE_BYTES) __builtin_prefetch(slot + at);
            __builtin_prefetch(slot + bytes - 1);
            places[tagged] = (word)slot;
            outcomes[tagged] = taken;
        }
        if (i >= 0) {
            if (i % LINE_WORDS == 0) prefetch_upcoming(*next, i);
            const char *slot = (const char *)places[i];
            char *copy = copies + i * bytes;
            word last = bytes - 32;
            for (word at = 0; at < last; at += 32) {
                _mm256_storeu_si256((__m256i *)(copy + at), _mm256_loadu_si256((const __m256i *)(slot + at)));
            }
            _mm256_storeu_si256((__m256i *)(copy + last), _mm256_loadu_si256((const __m256i *)(slot + last)));
            outcomes[i] <<= *(const word *)slot != words[i];
            hits += outcomes[i] & 1;
        }
    }
    return hits;
}

AVX2 static inline void copy_line(const char *from, char *to) {
    __m256i low = _mm256_loadu_si256((const __m256i *)from), high = _mm256_loadu_si256((const __m256i *)from + 1);
    _mm256_storeu_si256((__m256i *)to, low);
    _mm256_storeu_si256((__m256i *)to + 1, high);
}

/* Writes a full buffer past the cache, so its destination is never read. */
AVX2 static inline void flush(const char *buffer, word to) {
#pragma GCC unroll 8
    for (int i = 0; i < BUFFER_BYTES / 32; i++) {
        _mm256_stream_si256((__m256i *)to + i, _mm256_load_si256((const __m256i *)buffer + i));
    }
}

/*
 * The two scatters append rows to the destinations that their first words hash to, through a buffer for each. They return the
 * end, or the first row for which there was no room, and then tell its destination.
 */
AVX2 long tenon_scatter_pairs(const word *firsts, const word *seconds, word *stopped_at, cursor *cursors, char *buffers,
        const upcoming *next, long start, long end, word destinations, word seed) {
    for (long i = start; i < end; i++) {
        if (i % LINE_WORDS == 0) prefetch_upcoming(*next, i);
        word destination = below(hash_of(firsts[i], seed), destinations);
        cursor *to = &cursors[destination];
        word at = to->position, after = at + 2 * sizeof(word);
        if (__builtin_expect(after > to->limit, 0)) return *stopped_at = destination, i;
        char *buffer = buffers + destination * BUFFER_STRIDE;
        _mm_store_si128((__m128i *)(buffer + at % BUFFER_BYTES), _mm_set_epi64x(seconds[i], firsts[i]));
        to->position = after;
        to->rows++;
        if (after % BUFFER_BYTES == 0) flush(buffer, after - BUFFER_BYTES);
    }
    /* Non-temporal stores are weakly ordered, and another thread may take the next step. */
    _mm_sfence();
    return end;
}

/* Rows are copied a line at a time, so a line past their ends must be readable. */
AVX2 long tenon_scatter_rows(const char *const *rows, const word *sizes, word *stopped_at, cursor *cursors,
        char *buffers, const upcoming *next, long start, long end, word destinations, word seed) {
    for (long i = start; i < end; i++) {
        if (i % LINE_WORDS == 0) prefetch_upcoming(*next, i);
        word destination = below(hash_of(*(const word *)rows[i], seed), destinations);
        cursor *to = &cursors[destination];
        word at = to->position, after = at + sizes[i];
        if (__builtin_expect(after > to->limit, 0)) return *stopped_at = destination, i;
        char *buffer = buffers + destination * BUFFER_STRIDE;
        for (const char *from = rows[i]; at < after; from += LINE_BYTES) {
            word offset = at % BUFFER_BYTES, bytes = after - at < LINE_BYTES ? after - at : LINE_BYTES;
            copy_line(from, buffer + offset);
            if (offset + bytes >= BUFFER_BYTES) {
                flush(buffer, at - offset);
                copy_line(buffer + BUFFER_BYTES, buffer);
            }
            at += bytes;
        }
        to->position = after;
        to->rows++;
    }
    _mm_sfence();
    return end;
}

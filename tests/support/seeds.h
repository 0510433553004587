/* A test that repeats itself under many seeds runs the same code each time. The plain build takes them all; a
 * sanitizer, which is several times slower and looks only at how that code runs, takes the first few. */
#ifndef TESTS_SUPPORT_SEEDS_H
#define TESTS_SUPPORT_SEEDS_H

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SEEDS(plain, sanitized) (sanitized)
#else
#define SEEDS(plain, sanitized) (plain)
#endif

#endif

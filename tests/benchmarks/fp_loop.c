/* Symmetric Fictitious Play on doubles from e1, with ties to the lowest action.
   Build with -DN=actions. Reads T and the matrix by rows; prints max y and the CPU seconds. */
#include <stdio.h>
#include <time.h>

int main(void) {
    static double columns[N][N];
    double y[N] = {0};
    long long T;
    if (scanf("%lld", &T) != 1) return 2;
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            if (scanf("%lf", &columns[j][i]) != 1) return 2;
    clock_t began = clock();
    int action = 0;
    for (long long t = 0; t <= T; t++) {
        for (int i = 0; i < N; i++) y[i] += columns[action][i];
        action = 0;
        for (int i = 1; i < N; i++)
            if (y[i] > y[action]) action = i;
    }
    printf("%.0f %f\n", y[action], (double)(clock() - began) / CLOCKS_PER_SEC);
    return 0;
}

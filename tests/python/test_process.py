"""Threads, signals, progress, forks and pickles."""

import copy
import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import gfc
from support import Case, light_field

FIELD = light_field()
shared = None


def read_shared(index):
    return shared[index]


class Process(Case):
    def test_progress_rises_to_one_on_the_callers_thread(self):
        def check(function, *arguments, **options):
            calls = []
            function(*arguments, progress=lambda fraction: calls.append((fraction, threading.get_ident())), **options)
            fractions, threads = zip(*calls)
            self.assertEqual((list(fractions), fractions[-1]), (sorted(set(fractions)), 1))
            self.assertTrue(0 <= fractions[0] < fractions[-2] < 1)
            self.assertEqual(set(threads), {threading.get_ident()})

        def check_all():
            for axes in ("uvhwc", "tvhwc"):
                check(gfc.write, "a.gfc", FIELD, axes=axes)
                check(gfc.read, "a.gfc")

        check_all()
        with ThreadPoolExecutor() as pool:
            pool.submit(check_all).result()

    def test_an_exception_in_progress_stops_the_work(self):
        def write():
            self.assertRaises(ZeroDivisionError, gfc.write, "a.gfc", FIELD, progress=lambda _: 1 / 0)

        write()
        with ThreadPoolExecutor() as pool:
            pool.submit(write).result()
        self.assertEqual(os.listdir(), [])

    def test_ctrl_c_stops_work_that_would_take_hours(self):
        endless = np.broadcast_to(light_field(1, 1, 256, 256)[0], (100000, 256, 256, 3))
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
        timer.start()
        self.assertRaises(KeyboardInterrupt, gfc.write, "a.gfc", endless, axes="thwc", group=1)
        self.assertEqual(os.listdir(), [])
        for thread in set(threading.enumerate()) - {threading.current_thread()}:
            thread.join()

    def test_the_gil_is_released(self):
        """With so long an interval, this thread runs again only when the other lets go of its own accord."""
        data, done = gfc.encode(FIELD), []
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        thread = threading.Thread(target=lambda: done.extend([gfc.decode(data) for _ in range(20)]))
        thread.start()
        self.assertEqual(done, [])
        thread.join()

    def test_threads_share_an_array(self):
        for axes in ("uvhwc", "tvhwc"):
            gfc.write("a.gfc", FIELD, axes=axes, lossless=True)
            keys = list(np.ndindex(3, 4)) * 4
            with gfc.open("a.gfc") as array, ThreadPoolExecutor(4) as pool:
                for key, view in zip(keys, pool.map(array.__getitem__, keys)):
                    self.assertSame(view, FIELD[key])

    def test_forked_processes_share_an_array(self):
        global shared
        gfc.write("a.gfc", FIELD, axes="tvhwc", lossless=True, threads=2)
        with gfc.open("a.gfc", threads=2) as shared:
            shared[0]
            with multiprocessing.get_context("fork").Pool(2) as pool:
                self.assertSame(np.stack(pool.map(read_shared, [2, 1, 0] * 4, 1)), FIELD[[2, 1, 0] * 4])
            self.assertSame(shared[1], FIELD[1])

    def test_a_pickle_opens_the_file_again(self):
        gfc.write("a.gfc", FIELD, axes="tvhwc", with_depth=FIELD[..., 0], lossless=True)
        with gfc.open("a.gfc", frame=1, progress=lambda _: None) as array:
            os.mkdir("elsewhere")
            os.chdir("elsewhere")
            self.assertLess(len(pickle.dumps(array)), 300)
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                self.assertSame(pool.apply(np.asarray, [array.depth]), FIELD[1, ..., 0])
            twin = copy.deepcopy(array)
        self.assertSame(twin[...], FIELD[1])
        self.assertSame(pickle.loads(pickle.dumps(gfc.open(gfc.encode(FIELD, lossless=True))))[...], FIELD)

    def test_no_descriptor_is_left_open(self):
        gfc.write("a.gfc", FIELD, axes="tvhwc")
        gc.collect()
        gc.disable()
        self.addCleanup(gc.enable)
        before = os.listdir("/proc/self/fd")
        gfc.open("a.gfc")[0]
        gfc.render("a.gfc")
        self.assertRaises(gfc.LimitError, gfc.read, "a.gfc", max_views=1)
        self.assertEqual(os.listdir("/proc/self/fd"), before)

    def test_numpy_is_all_that_it_imports(self):
        self.run_program(sys.executable, "-B", "-c",
                         "import sys, numpy; before = set(sys.modules); import gfc;"
                         "new = {name.partition('.')[0] for name in set(sys.modules) - before};"
                         "assert new - sys.stdlib_module_names <= {'gfc', 'numpy'}, new")
